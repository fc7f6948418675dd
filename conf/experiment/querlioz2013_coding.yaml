# @package _global_
# The input spikes of Fig. 11 of Querlioz et al. 2013.
defaults:
  - override /engine: numpy
  - override /model: querlioz2013
  - override /memristor: querlioz2013

protocol: respike.experiments.querlioz2013.coding
