# @package _global_
# The timing scenarios of Fig. 3.15 of Mesquida 2018. It gives no values, so all are our choice.
defaults:
  - /chip/inspire
  - /chip: null
  - _self_

protocol: respike.experiments.mesquida2018.processor.scenarios

chip:
  tick: 10us  # 40 cycles
  router_delay: 1us  # slow enough to see
load: 30  # stimuli that keep the sender busy in one tick; the receiver gets twice as many in another
