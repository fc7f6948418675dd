# @package _global_
# The counts of Fig. 2 of Lewden et al. 2019.
defaults:
  - override /model: lewden2019
  - override /data: nmnist-raw

protocol: respike.experiments.lewden2019.coincidences

data: {crop: 28, polarity: positive, stop: 100ms}  # the paper's view, section III
