# A sample without an answer counts as wrong, except in the claims on the rate among answers.
# A finding without a number is read with the tolerance of a recognition rate: "slightly" is a change within 2 points.
.rate: &rate {value: 100 * recognition_rate, unit: "%", tolerance: 2}
.answered: &answered {<<: *rate, value: 100 * rate_among_answers}

fig1:
  - &pulse
    id: potentiation
    statement: With its flag on, a device is taken past the threshold of potentiation. The pulse levels are ours.
    place: Section II, Eq. 1
    value: V_syn
    where: {case: flag on}
    reduce: min
    unit: V
    paper_value: -1.2
    compare: at_most
  - <<: *pulse
    id: depression
    statement: With its flag off, it is taken past the threshold of depression. The pulse levels are ours.
    where: {case: flag off}
    reduce: max
    paper_value: 1.2
    compare: at_least
  - &shadow
    id: shadowing
    statement: With a joined waveform, one of two close events is mostly shadowed.
    place: Section II, Fig. 1d
    value: events_delivered
    where: {case: joined}
    reduce: max
    unit: events
    expected: 1.5
    compare: at_most
  - <<: *shadow
    id: no_shadowing
    statement: With the split waveform, both events deliver their charge.
    where: {case: split}
    expected: 2
    compare: within

fig2:
  - id: event_rate
    statement: The input has about 7,000 events a second.
    place: Section III
    value: event_rate
    where: {scope: all}
    unit: events/s
    paper_value: 7000
    tolerance: 700
  - id: handful
    statement: Only a handful of events fall into one window; this is the mean of each recording's most.
    place: Section III
    value: mean
    where: {scope: all}
    unit: events
    expected: 5
    compare: at_most

fig3:
  - <<: *rate
    id: with_flags
    statement: With the flags and without variability, the network recognises digits 5, 6 and 9.
    place: Section III
    where: &flag {stdp: flag}
    paper_value: 92.4
  - <<: *answered
    id: among_answers
    statement: Of the output events in the test, 2,628 in 2,846 are right.
    place: Fig. 3b
    where: *flag
    paper_value: 92.3
  - <<: *rate
    id: wrong
    statement: 218 of the 2,859 test samples get a wrong answer.
    place: Fig. 3b
    value: 100 * (1 - recognition_rate - silent_share)
    where: *flag
    paper_value: 7.6
  - <<: *rate
    id: literature
    statement: The rate is close to the 93.68% of Iyer and Basu 2017, who use 400 outputs.
    place: Section III
    where: *flag
    paper_value: 93.68
  - <<: *rate
    id: without_flags
    statement: With STDP by overlapping pulses alone, it recognises next to nothing.
    place: Section III
    where: {stdp: overlap}
    paper_value: 0
  - id: selectivity
    statement: The outputs become selective, and each of the three digits gets some.
    place: Section III
    value: classes_found
    where: *flag
    reduce: min
    unit: classes
    expected: 3
  - &recordings
    id: training_set
    statement: The training set holds 17,288 recordings of these digits.
    place: Section III
    value: training_recordings
    where: *flag
    reduce: min
    unit: recordings
    paper_value: 17288
  - {<<: *recordings, id: test_set, statement: "The test set holds 2,859.", value: test_recordings, paper_value: 2859}

fig4:
  - <<: *rate
    id: nominal
    statement: The rate without offsets.
    place: Fig. 4a
    where: &nominal {series: equal, offset_mV: 0}
    paper_value: 92.4
  - &offsets
    <<: *rate
    id: offsets
    statement: The rate with offsets from 0 to 4 mV.
    place: Section IV
    where: &worst {series: equal, offset_mV: 4}
    paper_value: 87.3
  - {<<: [*answered, *offsets], id: offsets_among_answers, statement: "The same, among the samples with an answer."}
  - &capacitors
    <<: *offsets
    id: offsets_and_capacitors
    statement: The rate with those offsets and capacitors within 20%.
    where: &spread {series: spread, offset_mV: 4}
    paper_value: 86.9
  - <<: [*answered, *capacitors]
    id: capacitors_among_answers
    statement: The same with capacitors, among the samples with an answer.
  - <<: *rate
    id: capacitors_matter_little
    statement: The spread of the capacitors costs only slightly more.
    place: Section IV
    where: *spread
    minus: *worst
    unit: points
    expected: 0
  - id: unused
    statement: Offsets leave significantly fewer outputs in use; this is the rise in unused ones at 4 mV.
    place: Section IV, Fig. 4b
    value: 100 * unused_share
    where: *worst
    minus: *nominal
    unit: points
    expected: 10
    compare: at_least
  - <<: *rate
    id: plausible
    statement: With offsets up to the 2 mV of the circuit simulations and spread capacitors, it stays operational.
    place: Section IV
    where: {series: spread, offset_mV: 2}
    expected: 86.9
    compare: at_least

fig5:
  - &start
    <<: *rate
    id: nominal
    statement: The rate with devices from 10 nS to 1 µS and K = 1/125.
    place: Fig. 5a
    where: {series: nominal, part: rates}
    paper_value: 92.3
  - <<: *start
    id: resistive
    statement: The rate with ten times the resistance and ten times K.
    where: {series: resistive, part: rates}
  - id: same_course
    statement: Both behave alike; this is the difference of their final resistance over K.
    place: Fig. 5a
    value: final_Mohm / K
    where: {series: resistive, part: rates}
    minus: {series: nominal, part: rates}
    unit: MΩ
    expected: 0
    tolerance: 25  # a tenth of the value at the start
  - &growth
    id: resistance_rises
    statement: From the whole range, the crossbar ends more resistive than it starts.
    place: Fig. 5a
    value: growth
    where: {series: [nominal, resistive, reference], part: rates}
    reduce: min
    unit: times
    expected: 1.1
    compare: at_least
  - <<: *start
    id: reference
    statement: The rate with devices from 1 nS to 1 µS that start over the whole range.
    place: Fig. 5b
    where: {series: reference, part: rates}
  - <<: *start
    id: low
    statement: From below a tenth of G_max, the network does not learn.
    place: Fig. 5b
    where: {series: low, part: rates}
    paper_value: 0
  - <<: *start
    id: homeostasis
    statement: Homeostasis on K restores learning from that start.
    place: Fig. 5b
    where: {series: homeostasis, part: rates}
    paper_value: 92.4
  - <<: *growth
    id: resistance_falls
    statement: That start is more resistive than the patterns that are then learned.
    place: Fig. 5b
    where: {series: homeostasis, part: rates}
    reduce: max
    expected: 0.9
    compare: at_most
  - <<: *start
    id: saturated
    statement: Starting half of the devices at G_max restores learning too.
    place: Fig. 5b
    where: {series: saturated, part: rates}
    paper_value: 92.1
