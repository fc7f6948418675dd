# @package _global_
# FIFO slots before and after synchronisation, section 3.5.4 of Mesquida 2018.
defaults:
  - /chip/inspire
  - /chip: example
  - _self_

protocol: respike.experiments.mesquida2018.processor.slots

arrays:
  operators: ${by_preset:{smoke:16,default:200}}
  inputs: 8
  bits: 4  # of an input; the result has 8, Fig. 3.11
  layers: 2
  cases: ${by_preset:{smoke:1,quick:10,paper:60}}  # our choice
placement: random  # or annealed, activity
