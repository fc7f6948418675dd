# @package _global_
# The dense network on N-MNIST, as in section IV of Payvand et al. 2020.
defaults:
  - /circuit: paper
  - override /engine: jax
  - override /model: payvand2020
  - override /memristor: ideal
  - override /data: nmnist-1ms

protocol: respike.experiments.payvand2020.classify

train:
  samples: ${by_preset:{smoke:40,quick:4000,laptop:12000,default:${full.samples}}}
  batch: ${by_preset:{smoke:20,quick:50,default:100}}  # section IV
  duration: ${by_preset:{smoke:50ms,quick:100ms,default:${full.train_duration}}}
  random_start: false  # true: a window from anywhere in the recording
test:
  samples: ${by_preset:{smoke:20,quick:1000,default:10000}}  # or all that there are
  duration: ${train.duration}
  held_out: false  # true: test on the end of the training set, and train on the rest, to tune without the test set
full:  # the paper's protocol, with the lengths of the authors' code
  layers: [1000, 1000, 1000]
  samples: 3000000  # 50 epochs
  train_duration: 300ms
  test_duration: 300ms
