# @package _global_
# The four schedulers of section 3.3.3 of Mesquida 2018.
defaults:
  - /chip/inspire
  - /chip: null
  - _self_

protocol: respike.experiments.mesquida2018.processor.schedulers

arrays: {operators: 8, inputs: 8, bits: 4, layers: 1, cases: 1}  # whose synapses give the occupation, Fig. 3.10
