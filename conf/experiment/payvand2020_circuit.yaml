# @package _global_
# The learning circuit of Payvand et al. 2020, driven as in Fig. 3. The paper gives none of these values: all are ours.
defaults:
  - override /engine: numpy

protocol: respike.experiments.payvand2020.circuit

circuit:
  tau: 20ms  # of the trace
  jump: 2nA  # of the trace, at each input
  R: 20Mohm  # the pseudo resistor
  G: 0.2uS  # the device that is watched
  G_others: 1.8uS  # the rest of the column, on the same row voltage and never programmed
  I_idle: 10nA  # keeps the front end biased when the column carries nothing
  I_half: 1uA  # the column current that gives half of I_norm
  I_norm: 20nA
  I_target: 5.4nA
  theta: 0.1  # the stop region reaches to this |I_target - I_nn| / (I_target + I_nn)
  rate: 1kHz  # of the error events
  t_event: 40us
  C_sample: 240fF
  I_leak: 0.5nA

bench:
  inputs: [2.5ms, 6.5ms, 10.5ms, 15.5ms, 20.5ms, 22.5ms, 24ms]
  t_input: 200us  # the pulse that the netlist's integrator receives; the behavioural trace jumps at once
  duration: 28ms

spice:
  enabled: true  # run the netlist too, where ngspice is installed
