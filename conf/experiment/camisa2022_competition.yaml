# @package _global_
# Competitive learning with the chip's STDP, for the argument of section 3.1 of Camisa 2022. All values are ours.
defaults:
  - override /model: camisa2022

protocol: respike.experiments.camisa2022.competition

competition:
  inputs: 32
  outputs: 6
  patterns: 4
  volley: 20ms  # in which every input spikes once
  jitter: 0.1  # the standard deviation of a spike's time, as a share of the volley
  period: 120ms  # from one volley to the next, or more if the waveforms need it
  W_spread: 10mV  # the standard deviation of the initial weights about W_half
  training: ${by_preset:{smoke:1,default:25}}  # volleys of each pattern
  testing: ${by_preset:{smoke:1,default:5}}  # of each pattern, after as many to label the outputs
