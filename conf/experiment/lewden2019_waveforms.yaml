# @package _global_
# The pulses of Fig. 1 of Lewden et al. 2019.
defaults:
  - override /engine: numpy
  - override /model: lewden2019
  - override /memristor: lewden2019

protocol: respike.experiments.lewden2019.waveforms
