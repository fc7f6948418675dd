# @package _global_
# A linear combination in both codes against its precision, section 2.5.1 of Mesquida 2018.
defaults:
  - override /engine: numpy

protocol: respike.experiments.mesquida2018.precision

inputs: 4  # Fig. 2.28
# Our choices:
precisions: ${by_preset:{smoke:[2,3],quick:[2,4,6,8,10],paper:[2,3,4,5,6,7,8,9,10,11,12]}}  # bits
filters: ${by_preset:{smoke:2,quick:6,paper:12}}  # random sets of weights
cases: ${by_preset:{smoke:4,quick:30,paper:50}}  # random inputs for each
