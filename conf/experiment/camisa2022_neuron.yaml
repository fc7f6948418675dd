# @package _global_
# The neuron under a constant bias, as in section 3.2 of Camisa 2022.
defaults:
  - override /engine: numpy
  - override /model: camisa2022

protocol: respike.experiments.camisa2022.neuron

bias:
  rate: 91Hz  # the bias is trimmed to this
  power: 20pW  # measured on the chip at that rate
