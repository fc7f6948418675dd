# @package _global_
# The tick of Fig. 3.12 and 3.14 of Mesquida 2018.
defaults:
  - /chip/inspire
  - /chip: null
  - _self_

protocol: respike.experiments.mesquida2018.processor.pipeline

stimuli:  # target, type and weight, from Fig. 3.12; they are stored in this order, which is our choice
  - [422, linear, 4]
  - [476, punctual, 5]
  - [322, linear, 7]
  - [412, punctual, 16]
  - [476, linear, 3]
  - [449, linear, 5]
  - [400, punctual, -16]
  - [422, linear, -4]
  - [476, punctual, 4]
# The thesis shows neither the threshold nor the states before the tick. These are worked back from Fig. 3.14.
firing_threshold: 32
states_before:  # neuron, potential and linear level; the others are at rest
  - [476, 27, -3]
  - [450, 0, 5]
  - [449, 0, -5]
  - [422, 28, 7]
