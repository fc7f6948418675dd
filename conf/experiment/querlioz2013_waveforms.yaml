# @package _global_
# The voltages of Fig. 2 and 3 of Querlioz et al. 2013.
defaults:
  - override /engine: numpy
  - override /model: querlioz2013

protocol: respike.experiments.querlioz2013.waveforms
