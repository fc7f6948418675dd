# @package _global_
# The memory and the longest tick of INSPIRE, sections 4.2.5 and 4.3.2 of Mesquida 2018.
defaults:
  - /chip/inspire
  - /chip: null
  - _self_

protocol: respike.experiments.mesquida2018.processor.capacity

nominal_clock: 75MHz  # at 0.9 V, section 4.2.5
