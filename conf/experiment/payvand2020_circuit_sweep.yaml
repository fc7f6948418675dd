# @package _global_
# One large input, whose decay sweeps each block of Fig. 2 of Payvand et al. 2020 through its range.
defaults:
  - payvand2020_circuit
  - _self_

circuit:
  jump: 10nA
  I_target: 4nA

bench:
  inputs: [0.5ms]
  duration: 25ms

spice:
  enabled: ${by_preset:{smoke:false,default:true}}
