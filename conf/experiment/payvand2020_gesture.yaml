# @package _global_
# The convolutional network on DVS Gesture, as in section IV of Payvand et al. 2020.
defaults:
  - /circuit: paper
  - override /engine: jax
  - override /model: payvand2020_gesture
  - override /memristor: ideal
  - override /data: dvs-gesture

protocol: respike.experiments.payvand2020.classify

train:
  samples: ${by_preset:{smoke:8,quick:280,laptop:42,default:${full.samples}}}
  batch: ${by_preset:{smoke:4,quick:14,laptop:7,default:72}}  # section IV
  duration: ${by_preset:{smoke:50ms,quick:120ms,laptop:220ms,default:${full.train_duration}}}
  random_start: true  # a window from anywhere in the clip
test:
  samples: ${by_preset:{smoke:4,quick:56,laptop:21,default:10000}}  # or all that there are
  duration: ${by_preset:{smoke:50ms,quick:400ms,laptop:500ms,default:${full.test_duration}}}
  held_out: false  # true: test on the end of the training set, and train on the rest, to tune without the test set
full:  # the paper's protocol, with the lengths of the authors' code
  layers: [64, 128, 128]
  samples: 235200  # 200 epochs
  train_duration: 500ms
  test_duration: 1800ms
