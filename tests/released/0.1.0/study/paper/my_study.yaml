title: A neuron circuit that adapts
citation: An example of a study of your own

items:
  fig1:
    title: Firing rate against input current
    caption: The rate is one over the last interval between two spikes.
    experiment: rate_curve
    series: [{sweep: {step: [0pA, 5pA]}, fix: {model.I_step: $step}}]
    tabulate: my_study.figure:tabulate
    draw: my_study.figure:draw
