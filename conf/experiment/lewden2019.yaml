# @package _global_
# Train, label and test, as in section III of Lewden et al. 2019.
defaults:
  - /circuit: paper
  - override /model: lewden2019
  - override /memristor: lewden2019
  - override /data: nmnist-569

protocol: respike.experiments.lewden2019.classify

sets:  # the random sets that Fig. 4 crosses; `seed` draws the conductances
  offsets: 1
  capacitors: 1
train:
  samples: ${by_preset:{smoke:1500,default:17288}}  # one epoch of the paper; a smaller set is repeated
label:
  spikes: 10  # the last ones of each output
  agreement: 0.6
test:
  samples: ${by_preset:{smoke:200,default:10000}}  # or all that there are
  held_out: false  # true: test on the end of the training set, and train on the rest, to tune without the test set
