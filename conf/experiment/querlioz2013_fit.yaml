# @package _global_
# Eq. 1 and 2 of Querlioz et al. 2013, fitted to a measured device.
defaults:
  - override /measured: crosssim

protocol: respike.experiments.querlioz2013.fit_measured
