title: Learning in analog spiking neural network with floating gate synapses in standard CMOS technology
citation: Camisa, executive summary of a master's thesis, Politecnico di Milano, 2022
short: Camisa 2022
result: A spiking network detects walking as well as an ordinary one, on nanowatts.
notes:
  stand-in: The paper does not name its data set, so no run can settle its accuracies or its counts of spikes.

.networks: &networks
  experiment: camisa2022
  tabulate: respike.figures.camisa2022.accuracy:tabulate
.few: &few
  prefer: {networks: {quick: 4, paper: 14}}
.shifts: &shifts
  prefer:  # a few short volleys, without a compilation
    engine: {smoke: numpy}
    competition.patterns: {smoke: 2}
    competition.volley: {smoke: 3ms}
    competition.period: {smoke: 10ms}
    model.waveform.T_positive: {smoke: 1ms}
  fix: {model.waveform.shift: $shift}

items:
  fig4:
    title: The STDP window, as designed and as measured
    caption: >-
      (a, b) The change of weight against the time from a presynaptic to a postsynaptic spike. Each point pairs two
      forced spikes on a fresh synapse. (c, d) The waveforms of one pair: charge tunnels while they have opposite signs.
      The paper gives the 4.5 V and the shift of 20 ms. The lengths of the phases and the tunnelling constants, and so
      the window's width and height, are ours.
    experiment: camisa2022_pairing
    series:
      - {name: designed, fix: {model.waveform.shift: 0ms}}
      - {name: shifted, prefer: {model.waveform.shift: 20ms}}
    tabulate: respike.figures.camisa2022.chip:tabulate_window
    draw: respike.figures.camisa2022.chip:window

  neuron:
    title: The neuron under a constant bias
    caption: >-
      (a) The membrane potential, with the two phases of each spike shaded. The energy is the paper's measured power
      over our rate. (b) The bias is trimmed to the paper's rate, so these two agree by construction.
    experiment: camisa2022_neuron
    tabulate: respike.figures.camisa2022.chip:tabulate_neuron
    draw: respike.figures.camisa2022.chip:neuron

  fig6:
    title: Convergence of the spiking network
    caption: >-
      The accuracy on each batch before it is learned. The majority class is the accuracy of always giving the commonest
      answer. The paper does not say what a cycle is, so training goes on for 20 passes over the training set. A network
      has converged when its accuracy over 9 batches first comes within 2 points of that over the last tenth.
    experiment: camisa2022
    series: [{prefer: {networks: {quick: 4, paper: 14}, train.samples: {quick: 1600000, paper: 1600000}}}]
    tabulate: respike.figures.camisa2022.accuracy:tabulate_curve
    draw: respike.figures.camisa2022.accuracy:curve

  fig7:
    <<: *networks
    title: The shallow non-spiking network, on raw and on 4-bit input
    caption: >-
      Histograms over networks that differ in their initial weights and their batches. Both panels have the same
      networks. The majority class is the accuracy of always giving the commonest answer.
    experiment: camisa2022_baseline
    series:
      - {name: raw, fix: {baseline.quantised: false}}
      - {name: quantised, fix: {baseline.quantised: true}}
    draw: respike.figures.camisa2022.accuracy:baseline

  fig8:
    <<: *networks
    title: The spiking network, on training and test data
    caption: >-
      Histograms over independent networks. The answer is the output with the most spikes, and a tie goes to the
      commonest class. The majority class is the accuracy of always giving that answer. The shallow network is that of
      Fig. 7a.
    series:
      - {name: spiking}
      - {name: shallow, experiment: camisa2022_baseline, fix: {baseline.quantised: false}}
    draw: respike.figures.camisa2022.accuracy:spiking

  energy:
    title: Spikes, energy and power of an inference
    caption: >-
      (a) Spikes and synaptic events are counted as the networks of Fig. 8 classify the test set, and (b, c) priced as
      in section 4.4.2. "Most" is a network's sample with the most spikes, which is the case that the paper prices. The
      commercial part is the LSM6DSOX.
    experiment: camisa2022
    tabulate: respike.figures.camisa2022.energy:tabulate
    draw: respike.figures.camisa2022.energy:draw
    marks:
      {worst_hidden1: 20, worst_hidden2: 17, worst_outputs: 5, neurons_pJ: 16.65, synapses_pJ: 10.67, peak_nW: 26}

  beyond_stdp_shift:
    title: Competitive learning against the shift of the STDP window
    caption: >-
      Six outputs compete for four patterns. A pattern is the order in which 32 inputs spike within a volley. Learning
      has failed where the mean rate is no better than before training.
    experiment: camisa2022_competition
    series:
      - <<: *shifts
        name: fast
        sweep:
          shift:
            smoke: [0ms]
            quick: [0ms, 10ms, 20ms]
            paper: [0ms, 2ms, 4ms, 6ms, 8ms, 10ms, 12ms, 14ms, 16ms, 18ms, 20ms, 25ms, 30ms]
        repeats: {smoke: 1, quick: 3, paper: 10}
      - <<: *shifts
        name: slow
        sweep: {shift: {quick: [0ms, 20ms], paper: [0ms, 5ms, 10ms, 15ms, 20ms, 25ms, 30ms]}}
        fix: {model.waveform.shift: $shift, competition.volley: 60ms}
        repeats: {quick: 3, default: 5}
    tabulate: respike.figures.camisa2022.chip:tabulate_shift
    draw: respike.figures.camisa2022.chip:shift

  beyond_subject_split:
    <<: *networks
    title: Testing on people that the network has not met
    caption: >-
      The paper splits the samples at random, so each person is on both sides. A fold holds out a fifth of the people.
      The majority class is the accuracy of always giving the commonest answer.
    series:
      - {name: by sample, fix: {data.split_by: sample}}
      - <<: *few
        name: by person
        sweep: {fold: {smoke: [], quick: [1, 2], default: [1, 2, 3, 4, 5]}}
        fix: {data.split_by: subject, data.fold: $fold}
        optional: true
    draw: respike.figures.camisa2022.accuracy:variations

  beyond_readings:
    <<: *networks
    title: Other readings of the paper's rule
    caption: >-
      Each row changes one thing that the paper leaves open, and keeps the learning rate that was chosen for the first.
      The majority class is the accuracy of always giving the commonest answer.
    series:
      - {name: as in Fig. 8}
      - {<<: *few, name: derivative as printed, fix: {rule.derivative: printed}, repeats: {smoke: 0, default: 1}}
      - {<<: *few, name: plus sign of section 4.3, fix: {rule.update: plus}, repeats: {smoke: 0, default: 1}}
      - {<<: *few, name: variance of 0.22 V², fix: {layers.initial_spread: 2.35}, repeats: {paper: 1, default: 0}}
      - {<<: *few, name: small initial weights, fix: {layers.initial_spread: 0.2}, repeats: {paper: 1, default: 0}}
    draw: respike.figures.camisa2022.accuracy:variations
