# @package _global_
# The STDP window of Fig. 4 of Querlioz et al. 2013.
defaults:
  - override /engine: numpy
  - override /model: querlioz2013
  - override /memristor: querlioz2013

protocol: respike.experiments.querlioz2013.pairing
