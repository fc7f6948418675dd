title: Computational method and neuromorphic processor design applied to event-based sensors
citation: T. Mesquida, PhD thesis, Université Grenoble Alpes, 2018, HAL tel-02171792
short: Mesquida 2018
result: Computing with spike intervals takes far fewer events than with spike rates.
notes:
  stand-in: The spoken digits are not the thesis's N-TIDIGITS18, and are much easier to recognise.

.chronogram: &chronogram
  experiment: mesquida2018_chronogram
  tabulate: &columns respike.figures.mesquida2018.tables:columns
  draw: respike.figures.mesquida2018.chronograms:draw

items:
  table1_1:
    title: The capacity of five spike codes
    caption: Counted for 10 channels and 10 time slots, and for a rate code of 8 bits.
    experiment: mesquida2018_codes
    tabulate: *columns
  fig2_9:
    title: Rate-coded subtraction and its Markov chain
    caption: >-
      A neuron subtracts two spike trains of rates λ and μ. (a) The time in each state, (b) the output rates, and (c)
      the time at rest. The simulated neuron follows the chain of 2n - 1 states. The printed solution is that of a
      chain of 2n + 1.
    experiment: mesquida2018_subtraction
    tabulate: *columns
    draw: respike.figures.mesquida2018.measurements:subtraction
  fig2_14:
    <<: *chronogram
    title: Addition
    caption: >-
      A integrates both intervals. S then recalls A and R together, and the sum is the time from A's spike to R's. The
      spikes on x+ and x- open and close an operand's interval. A accumulates, S synchronises, and R is the reference.
    series: [{fix: {operator: add}, prefer: {operands: [9, 7]}}]
  fig2_15:
    <<: *chronogram
    title: Addition that overflows
    caption: >-
      With a threshold for 4 bits, A spikes before S recalls it, and there is no valid result. The lanes are named as
      in Fig. 2.14.
    series: [{fix: {operator: overflow}, prefer: {operands: [13, 11]}}]
  fig2_17:
    <<: *chronogram
    title: Subtraction with a negative result
    caption: >-
      R spikes before A, which is a negative interval. The lanes are named as in Fig. 2.14.
    series: [{fix: {operator: subtract}, prefer: {operands: [4, 11]}}]
  fig2_19:
    <<: *chronogram
    title: Multiplication
    caption: >-
      One input needs no S: its last spike recalls A and R. The lanes are named as in Fig. 2.14.
    series: [{fix: {operator: multiply}, prefer: {operands: [9]}}]
  fig2_21:
    <<: *chronogram
    title: Synchronisation
    caption: >-
      Three intervals leave unchanged, with the spike of R as their common end. The lanes are named as in Fig. 2.14.
    series: [{fix: {operator: synchronise}, prefer: {operands: [11, 3, 7]}}]
  fig2_23:
    <<: *chronogram
    title: Maximum
    caption: >-
      The intervals are synchronised on their first spike, and M spikes at the second of their ends. The lanes are
      named as in Fig. 2.14.
    series: [{fix: {operator: maximum}, prefer: {operands: [6, 11]}}]
  fig2_28:
    title: Synaptic events against precision
    caption: >-
      A linear combination of n = 4 inputs, with random weights and values. (a) Its synaptic events; the two rate
      codes coincide. (b) The error and (c) the latency are our additions.
    experiment: mesquida2018_precision
    tabulate: *columns
    draw: respike.figures.mesquida2018.measurements:precision
  table2_1:
    title: Rate coding against precise timing
    caption: The rows that can be measured, on a linear combination of four inputs.
    experiment: mesquida2018_comparison
    tabulate: respike.figures.mesquida2018.tables:without_remedies
  table2_2:
    title: The same, with averaging, words and the overflow flag
    experiment: mesquida2018_comparison
    tabulate: *columns
  figB_2:
    <<: *chronogram
    title: Average of four intervals
    caption: On one wire a gap is its value plus one tick. A and R are recalled at four times the pace.
    series: [{fix: {operator: average}, prefer: {operands: [7, 10, 6, 9]}}]
  figB_4:
    <<: *chronogram
    title: The overflow flag
    caption: >-
      A spikes before S, so Ov spikes, and the flag silences the outputs C1 and C2. The lanes are named as in Fig.
      2.14.
    series: [{fix: {operator: flag}, prefer: {operands: [13, 11]}}]
