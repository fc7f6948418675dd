# An experiment chooses its model, memristor and data, and adds the keys of its protocol.
defaults:
  - _self_
  - preset: quick
  - engine: crossbar
  - model: null
  - memristor: null
  - data: null
  - measured: null
  - experiment: ???

seed: 1
