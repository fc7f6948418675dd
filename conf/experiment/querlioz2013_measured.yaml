# @package _global_
# The protocol of querlioz2013, with the memristor fitted to a measured device.
defaults:
  - querlioz2013
  - override /memristor: null
  - override /measured: crosssim

protocol: respike.experiments.querlioz2013.classify_measured
