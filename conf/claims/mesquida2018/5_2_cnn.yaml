# Recognition rates have a tolerance of 2 points, means and ratios of counts 10%, and counts none.

fig5_8:
  - id: levels
    statement: The intervals code 16 grey levels.
    place: Eq. 5.5
    value: levels
    where: {part: scale}
    unit: levels
    paper_value: 16
  - id: white
    statement: A white pixel has an interval of 1.
    place: Section 5.2.4
    value: interval
    where: {part: scale}
    unit: ticks
    reduce: min
    paper_value: 1
  - id: black
    statement: A black pixel has an interval of 16.
    place: Section 5.2.4
    value: interval
    where: {part: scale}
    unit: ticks
    reduce: max
    paper_value: 16

cnn_comparison:
  - id: float
    statement: The CNN recognises 97.06% with float weights.
    place: Section 5.2.2
    value: float_rate
    where: {circuit: precise timing}
    unit: '%'
    paper_value: 97.06
    tolerance: 2
  - id: quantised
    statement: It recognises 96.91% with 5-bit weights and 4-bit grey levels.
    place: Section 5.2.2
    value: quantised_rate
    where: {circuit: precise timing}
    unit: '%'
    paper_value: 96.91
    tolerance: 2
  - id: timing_accuracy
    statement: With rounding at recall, the spiking CNN recognises 92.8%.
    place: Section 5.2.5
    value: recognition_rate
    where: {circuit: precise timing}
    unit: '%'
    paper_value: 92.8
    tolerance: 2
  - id: drop
    statement: The rounding costs 4.11 points.
    place: Section 5.2.6
    value: quantised_rate - recognition_rate
    where: {circuit: precise timing}
    unit: points
    paper_value: 4.11
    tolerance: 2
  - id: exact
    statement: The spikes give the outputs of integer arithmetic with the same rounding.
    place: Section 5.2.4
    value: mismatches
    where: {circuit: precise timing}
    unit: images that differ
    expected: 0
  - id: timing_neurons
    statement: Precise timing takes 3,706 neurons.
    place: Section 5.2.5
    value: neurons
    where: {circuit: precise timing}
    unit: neurons
    paper_value: 3706
  - id: neurons_c1
    statement: C1 has 1,536 neurons.
    place: Section 5.2.5
    value: neurons_C1
    where: {circuit: precise timing}
    unit: neurons
    paper_value: 1536
  - id: neurons_p1
    statement: P1 has 1,152 neurons.
    place: Section 5.2.5
    value: neurons_P1
    where: {circuit: precise timing}
    unit: neurons
    paper_value: 1152
  - id: neurons_c2
    statement: C2 has 576 neurons.
    place: Section 5.2.5
    value: neurons_C2
    where: {circuit: precise timing}
    unit: neurons
    paper_value: 576
  - id: neurons_p2
    statement: P2 has 432 neurons.
    place: Section 5.2.5
    value: neurons_P2
    where: {circuit: precise timing}
    unit: neurons
    paper_value: 432
  - id: neurons_fc
    statement: Fc has 10 accumulators.
    place: Section 5.2.5
    value: neurons_Fc
    where: {circuit: precise timing}
    unit: neurons
    paper_value: 10
  - id: rate_neurons
    statement: Rate coding takes 2,122 neurons.
    place: Section 5.2.5
    value: neurons
    where: {circuit: rate}
    unit: neurons
    paper_value: 2122
  - id: timing_fan_in
    statement: The mean fan-in is 31.9 in precise timing.
    place: Section 5.2.5
    value: fan_in
    where: {circuit: precise timing}
    unit: synapses
    paper_value: 31.9
    tolerance: 3.19
  - id: rate_fan_in
    statement: The mean fan-in is 22.3 in rate coding (every synapse counted).
    place: Section 5.2.5
    value: fan_in
    where: {circuit: rate}
    unit: synapses
    paper_value: 22.3
    tolerance: 2.23
  - id: rate_fan_in_by_zone
    statement: The mean fan-in is 22.3 in rate coding (a pooling zone counted as one input).
    place: Section 5.2.5
    value: fan_in_by_zone
    where: {circuit: rate}
    unit: inputs
    paper_value: 22.3
    tolerance: 2.23
  - id: fan_in_ratio
    statement: Precise timing has 43% more fan-in (a pooling zone counted as one input).
    place: Section 5.2.5
    value: fan_in_of_row_above / fan_in_by_zone
    where: {circuit: rate}
    unit: times
    paper_value: 1.43
    tolerance: 0.143
  - id: timing_spikes
    statement: Precise timing takes at most 4,344 spikes for an image.
    place: Section 5.2.5
    value: most_spikes
    where: {circuit: precise timing}
    unit: spikes
    paper_value: 4344
    compare: at_most
  - id: timing_spikes_before_fc
    statement: It takes 4,344 spikes without those of the classifier.
    place: Section 5.2.5
    value: most_spikes - classifier_spikes
    where: {circuit: precise timing}
    unit: spikes
    paper_value: 4344
  - id: rate_accuracy
    statement: A lead of 20 spikes keeps the rate-coded network above 96%.
    place: Section 5.2.5
    value: recognition_rate
    where: {circuit: rate}
    unit: '%'
    paper_value: 96
    compare: at_least
  - id: rate_spikes
    statement: Rate coding takes 11,885 spikes for an image, on average.
    place: Section 5.2.5
    value: spikes
    where: {circuit: rate}
    unit: spikes
    paper_value: 11885
    tolerance: 1188.5
  - id: spike_ratio
    statement: That is 273% of the spikes of precise timing.
    place: Section 5.2.5
    value: 100 * spikes_over_row_above
    where: {circuit: rate}
    unit: '%'
    paper_value: 273
    tolerance: 27.3
  - id: fewer_events
    statement: Precise timing takes fewer synaptic events than rate coding.
    place: Section 5.2.6
    value: events
    where: {circuit: rate}
    unit: events saved
    minus: {circuit: precise timing}
    expected: 1
    compare: at_least

beyond_lossless_cnn:
  - id: accuracy
    statement: Training that knows the rounding lifts the spiking CNN to 97%.
    place: Section 5.2.6
    value: recognition_rate
    where: {circuit: trained with rounding}
    unit: '%'
    expected: 97
    compare: at_least
  - id: no_loss
    statement: The conversion then loses nothing.
    place: Section 5.2.6
    value: quantised_rate - recognition_rate
    where: {circuit: trained with rounding}
    unit: points
    expected: 0
  - id: exact
    statement: With and without control neurons, the spikes give the outputs of integer arithmetic.
    place: Section 5.2.6
    value: mismatches
    where: {circuit: [trained with rounding, with control neurons]}
    unit: images that differ
    reduce: sum
    expected: 0
  - id: spikes_saved
    statement: Control neurons that skip null intervals save a third of the spikes.
    place: Section 5.2.6
    value: 100 * (1 - spikes_over_row_above)
    where: {circuit: with control neurons}
    unit: '%'
    expected: 33.34
    compare: at_least
