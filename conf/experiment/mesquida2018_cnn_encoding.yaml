# @package _global_
# An image as pairs of spikes, section 5.2.4 of Mesquida 2018.
defaults:
  - override /engine: numpy
  - override /data: mnist

protocol: respike.experiments.mesquida2018.cnn_encoding

cnn:
  image_size: 18  # section 5.2.2
image: 0  # its place in the training set
