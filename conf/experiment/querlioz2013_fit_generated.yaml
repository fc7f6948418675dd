# @package _global_
# Eq. 1 and 2 of Querlioz et al. 2013, fitted to noisy ramps of the simulated device.
defaults:
  - override /engine: numpy
  - override /memristor: querlioz2013

protocol: respike.experiments.querlioz2013.fit_generated

pulses: 300  # ours
read_noise: 0.01  # ours, as a share of the range
