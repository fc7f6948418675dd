# @package _global_
# The input chronogram of Fig. 5.10 of Mesquida 2018.
defaults:
  - /cochlea: gammatone
  - /features: mesquida2018
  - override /data: ntidigits

protocol: respike.experiments.mesquida2018.rnn_input

words: ["5", "8", "9", "9", "2"]
