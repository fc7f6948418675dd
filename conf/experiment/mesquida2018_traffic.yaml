# @package _global_
# 200 linear combinations on 3 x 3 clusters, section 3.5.4 of Mesquida 2018.
defaults:
  - /chip/inspire
  - /chip: example
  - _self_

protocol: respike.experiments.mesquida2018.processor.traffic

arrays:
  operators: ${by_preset:{smoke:16,default:200}}
  inputs: 8
  bits: 4  # of an input; the result has 8, Fig. 3.11
  layers: 1
  cases: ${by_preset:{smoke:1,quick:4,paper:30}}  # our choice
