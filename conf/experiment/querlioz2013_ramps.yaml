# @package _global_
# The pulse responses of Fig. 9 of Querlioz et al. 2013.
defaults:
  - override /engine: numpy
  - override /memristor: querlioz2013

protocol: respike.experiments.querlioz2013.ramps

bench:
  devices: ${by_preset:{smoke:1000,default:39200}}  # ours: those of a 784 x 50 crossbar, to count the stuck ones
  recorded: 100  # Fig. 9
  pulses: 300  # ours
