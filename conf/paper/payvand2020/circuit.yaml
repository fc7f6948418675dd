fig2:
  title: The blocks of the learning circuit
  caption: >-
    The paper draws a schematic, and these are the responses of its blocks. One large input decays and sweeps them
    through their range, under two sets of biases. All values are ours, and generic transistors stand in for XFAB's.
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
    Input events raise the column's current until it reaches the stop region. Until then, each UP event samples the
    trace. As in the paper, the device's conductance stays fixed. All values are ours.
  experiment: payvand2020_circuit
  tabulate: respike.figures.payvand2020.circuit:tabulate
  draw: respike.figures.payvand2020.circuit:pulses
