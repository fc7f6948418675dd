# @package _global_
# Connections and activity in the arrays of Fig. 3.10 of Mesquida 2018.
defaults:
  - /chip/inspire
  - /chip: null
  - _self_

protocol: respike.experiments.mesquida2018.processor.connectivity

arrays:
  operators: ${by_preset:{smoke:8,default:200}}  # section 3.5.4
  inputs: 8  # k, section 3.5.4
  bits: 4  # N, of an input and of each word of the result, Fig. 3.11
  layers: 1
  cases: ${by_preset:{smoke:2,quick:4,paper:20}}  # our choice
readers: 3  # o, the operators that read each result; our choice
