# @package _global_
# The firing rate of a neuron against its input current.
defaults:
  - override /engine: numpy
  - override /model: adapting_neuron

protocol: my_study.rate_curve

largest_current: 100pA
currents: 21
duration: ${by_preset:{smoke:100ms,default:500ms}}
