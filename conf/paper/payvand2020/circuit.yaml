fig2:
  title: The blocks of the learning circuit
  caption: >-
    The paper draws a schematic, and these are the responses of its blocks. One large input decays and sweeps them
    through their range, under two sets of biases. (a) The input's trace P becomes (b) a postsynaptic potential (EPSP),
    and (c) the column's current is normalised. (d, e) The bump circuit compares it with the target, and stops learning
    within a band set by θ. (f) The trace sets the width of a programming pulse. All values are ours, and generic
    transistors stand in for XFAB's.
  experiment: payvand2020_circuit_sweep
  series:
    - name: nominal
    - name: retuned
      fix: {circuit.tau: 10ms, circuit.theta: 0.2, circuit.I_target: 2nA}
  tabulate: respike.figures.payvand2020.circuit:tabulate
  draw: respike.figures.payvand2020.circuit:blocks

fig3:
  title: Programming pulses that follow the trace
  caption: >-
    (a) Input events raise the postsynaptic potential (EPSP) and the column's normalised current, until that reaches the
    stop region. Until then, each UP event samples the trace, and puts a pulse on the memristor (bottom). (b) The pause
    between two inputs that has the most pulses. (c) The width of each pulse against the trace. As in the paper, the
    device's conductance stays fixed. All values are ours.
  experiment: payvand2020_circuit
  tabulate: respike.figures.payvand2020.circuit:tabulate
  draw: respike.figures.payvand2020.circuit:pulses
