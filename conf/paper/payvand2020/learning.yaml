.batched: &batched {engine: jax, engine.target: standalone}  # no other engine learns in batches
.rates: &rates
  sweep: {error_rate: [null, 50Hz, 10Hz]}
  fix: {<<: *batched, model.error_rate: $error_rate}
  repeats: {paper: 5, laptop: 1, default: 1}

table1:
  title: Error and writes, for continuous and error-triggered learning
  caption: >-
    Each point is named by the rate of error events that it aims at. The bound is the paper's count: a neuron's error
    events, each of which could write any of its devices. The true count leaves out neurons outside the box and rows
    with too low a trace. It can exceed the bound in a convolution, where one device serves every position of the image.
    Writes are drawn over those of continuous learning, because they grow with the length of the training.
    A panel has no curve of ours below 50 test recordings.
  experiment: payvand2020
  needs: {minutes: {paper: 2880, laptop: 120}, gigabytes: {paper: 16, laptop: 4}, gpu: {paper: true, laptop: false}}
  series:
    - {<<: *rates, name: N-MNIST, repeats: {paper: 5, laptop: 1, quick: 3, default: 1}}
    - <<: *rates
      name: DVS Gesture
      experiment: payvand2020_gesture
      sweep: {error_rate: {quick: [null, 10Hz], default: [null, 50Hz, 10Hz]}}
  tabulate: respike.figures.payvand2020.learning:tabulate
  draw: respike.figures.payvand2020.learning:error_and_writes
  featured: true

.small: &small  # the network of the preset quick, whatever the preset
  prefer:
    model.error_rate: 50Hz
    model.layers: {paper: [160, 160]}
    model.learning_rate: {paper: 1000.0}
    train.samples: {paper: 4000}
    train.batch: {paper: 50}
    train.duration: {paper: 100ms}
    test.samples: {paper: 1000}
  repeats: {paper: 3, laptop: 1, default: 1}

mismatch:
  title: Learning with mismatch in the time constants of the traces
  caption: >-
    The paper argues that learning is immune to this mismatch, as one trace serves both inference and learning. It has
    no figure of it. This is the small dense network, at 50 error events a second. The authors' code
    disperses the time constants by 25%.
  experiment: payvand2020
  series:
    - {<<: *small, name: none, fix: {<<: *batched, model.tau_spread: 0.0}}
    - {<<: *small, name: 25%, fix: {<<: *batched, model.tau_spread: 0.25}}
    - {<<: *small, name: 50%, sweep: {spread: {paper: [0.5]}}, fix: {<<: *batched, model.tau_spread: $spread}}
  tabulate: respike.figures.conditions:tabulate
  draw: respike.figures.conditions:draw

beyond_nonideal_devices:
  title: Learning with asymmetric nonlinearity, limited precision and loss of retention
  caption: >-
    The test error (top) and the writes (bottom) of the small dense network, at 50 error events a second. Each flaw is
    added to the chosen device, which is ideal by default. (a) The nonlinearity is the exponent of potentiation alone.
    (b) The conductance has only so many levels. (c) It is lost with time. Training lasts 8 s of the devices' time, as
    the samples of a batch pass together.
  experiment: payvand2020
  series:
    - {<<: *small, name: device, fix: *batched}
    - <<: *small
      name: nonlinearity
      sweep: {flaw: {smoke: [3], quick: [3], paper: [0.3, 1, 3, 6]}}
      fix: {<<: *batched, memristor.law: exponential, memristor.beta_p: $flaw}
    - <<: *small
      name: levels
      sweep: {flaw: {smoke: [], quick: [16], paper: [16, 64, 256, 1024]}}
      fix: {<<: *batched, model.levels: $flaw}
    - <<: *small
      name: retention
      sweep: {flaw: {smoke: [], quick: [300s], paper: [10s, 30s, 100s, 300s]}}
      fix: {<<: *batched, model.retention: $flaw}
  tabulate: respike.figures.payvand2020.devices:tabulate
  draw: respike.figures.payvand2020.devices:draw
