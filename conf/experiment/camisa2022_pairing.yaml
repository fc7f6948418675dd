# @package _global_
# The STDP window of Fig. 4 of Camisa 2022, measured as in section 3.1.
defaults:
  - override /engine: numpy
  - override /model: camisa2022

protocol: respike.experiments.camisa2022.pairing

delays:  # of the postsynaptic spike after the presynaptic one, as in Fig. 4b
  first: -50ms
  last: 68ms
  step: 2ms
