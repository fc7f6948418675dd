# How `respike assess` tries a device with each learning rule. All values are our choices; docs/guide/assess.md explains them.
#
# settings       Overrides of the rule's experiment, which make its runs short enough for dozens of them.
# held_out       What the search changes besides `test.held_out`.
# frozen         What switches the learning off, for the control.
# seeds          Of each reported rate.
# first_guess    The moves that lead from the steps of the paper's own device to the start of the search. `balance` and
#                `size` are factors on the ratio and on the geometric mean of the steps up and down. A `reference`
#                replaces the former one. They were chosen on held-out training data, with devices of the catalogue.
# rounds         Each tries these moves, one at a time, from the best circuit so far.
# most_pulses    For one event. null: the rule sets the length of each pulse, so only the balance counts.

querlioz2013:
  title: Querlioz 2013
  task: unsupervised STDP with homeostasis
  settings:
    train.samples: {quick: 40000}
  held_out:
    train.samples: {quick: 30000}
    test.samples: {quick: 4000}
  frozen: {circuit.probability_up: 0.0, circuit.probability_down: 0.0}
  seeds: {smoke: 2, paper: 10, default: 4}
  most_pulses: 16
  first_guess: {balance: 2, size: 0.5, reference: 0.0}
  rounds:
    - {balance: [0.5, 2]}
    - {size: [0.5, 2], reference: [0.2]}
    - {balance: [0.7, 1.4]}

lewden2019:
  title: Lewden 2019
  task: unsupervised STDP with one bit of memory for each input
  settings: {}
  held_out:
    test.samples: {quick: 2000, paper: 3000}
  frozen: {circuit.probability_up: 0.0, circuit.probability_down: 0.0}
  seeds: {smoke: 2, paper: 10, default: 4}
  most_pulses: 16
  first_guess: {balance: 2, size: 0.5, reference: 0.0}
  rounds:
    - {balance: [0.5, 2]}
    - {size: [0.5, 2], reference: [null]}
    - {balance: [0.7, 1.4]}

payvand2020:
  title: Payvand 2020
  task: supervised, error-triggered learning
  settings:
    model.error_rate: {default: 50Hz}
    model.layers: {smoke: [16], quick: [100], paper: [160, 160]}
    data.crop: {quick: 16}  # pools 2 x 2 pixels, so each input spikes more and needs less gain
    model.input_gain: {quick: 3.0}
    train.samples: {quick: 2000, paper: 4000}
    model.learning_rate: {paper: 1000.0}
    train.batch: {paper: 50}
    train.duration: {paper: 100ms}
  held_out:
    test.samples: {paper: 2000}
  frozen: {train.samples: 0}
  seeds: {smoke: 2, paper: 5, default: 3}
  most_pulses: null
  first_guess: {reference: 0.5}
  rounds:
    - {balance: [0.8, 1.25]}
    - {reference: [0.3, 0.7]}
    - {balance: [0.92, 1.08]}
