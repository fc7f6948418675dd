# @package _global_
# The rate-coded subtractor of Mesquida 2018, section 2.3.2. The thesis gives no values, so all are our choice.
defaults:
  - override /engine: numpy

protocol: respike.experiments.mesquida2018.subtraction

states: [2, 3, 4, 6, 8]  # n
ratios: [0.125, 0.25, 0.5, 0.8, 1, 1.25, 2, 4, 8]  # X, the falling input's rate over the rising one's
activity: 0.5  # spikes in a tick, on both inputs together
ticks: ${by_preset:{smoke:200,quick:4000,paper:8000}}
trials: ${by_preset:{smoke:2,quick:30,paper:50}}
