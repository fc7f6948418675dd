# @package _global_
# The shallow non-spiking network of section 4.4.1 of Camisa 2022.
defaults:
  - override /data: motionsense

protocol: respike.experiments.camisa2022.baseline

networks: ${by_preset:{smoke:10,quick:100,paper:500}}  # independent ones
baseline:
  hidden: [3, 3]  # the two layers with ReLU; a logistic output for each class follows
  learning_rate: 0.03  # ours, of Adam
  quantised: false  # true: the readings as the spiking network gets them
train:
  samples: ${by_preset:{smoke:20000,default:500000}}  # for each network: 500 "epochs", read as one batch each
  batch: 1000
test:
  held_out: false  # true: test on the end of the training set, and train on the rest, to tune without the test set
