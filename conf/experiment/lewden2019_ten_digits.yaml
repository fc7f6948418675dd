# @package _global_
# The protocol of Lewden et al. 2019 on all ten digits.
defaults:
  - lewden2019
  - override /data: nmnist-1ms
  - _self_

data: {crop: 28, polarity: positive, stop: 100ms, bin: null}  # the paper's view, section III
train:
  samples: ${by_preset:{smoke:1500,quick:20000,default:60000}}
