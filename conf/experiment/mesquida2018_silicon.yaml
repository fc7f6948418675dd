# @package _global_
# Measurements of INSPIRE, as chapter 4 of Mesquida 2018 states them. The energies are with the chip.
defaults:
  - /chip/inspire
  - /chip: null
  - _self_

protocol: respike.experiments.mesquida2018.processor.silicon

topic: comparison  # or layout, speed, energy, power
silicon:
  cells: 235000  # section 4.2.5
  area_mm2: 0.8
  fastest: [[0.45V, 4MHz], [1V, 60MHz]]  # Fig. 4.9
  supply: 0.5V  # with a back bias of -0.3 V, for all that follows
  power: 115uW
  leakage: 42.8uW
  tick: 36.8us  # section 4.3.2; Table 4.2 has 36.4
  input_rate: 66kHz
  storage_share: 0.92  # of the power, in the controller and the scheduler
  storage_dynamic_share: [0.55, 0.83]  # over the frequencies of Fig. 4.11
  computation_share: 0.13  # at most, over the same
  others:  # Table 4.2
    SpiNNaker: {neurons: 16000, power: 1W, event_energy: 10nJ, tick: 1ms}
    TrueNorth: {neurons: 1048576, power: 72mW, event_energy: 25pJ, tick: 1ms}
