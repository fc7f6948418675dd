# @package _global_
# One operator of Fig. 3.10 of Mesquida 2018 at work, on random weights and values.
defaults:
  - override /engine: numpy

protocol: respike.experiments.mesquida2018.processor.activity

operator_inputs: 4  # Fig. 3.11
word_bits: 4
