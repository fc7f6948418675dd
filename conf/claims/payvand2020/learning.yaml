# The paper's writes have no stated unit and grow with the length of the training, so their ratios are compared.
.error: &error {place: Table I, value: error, unit: "%", tolerance: 2}
.ratio: &ratio {place: Table I, value: fewer_bound, unit: times}

table1:
  - {<<: *error, id: nmnist_continuous, statement: "The error on N-MNIST, learning continuously.", where: {series: N-MNIST, learning: continuous}, paper_value: 2.3}
  - {<<: *error, id: nmnist_50, statement: The same at 50 Hz., where: {series: N-MNIST, learning: 50 Hz}, paper_value: 2.31}
  - {<<: *error, id: nmnist_10, statement: The same at 10 Hz., where: {series: N-MNIST, learning: 10 Hz}, paper_value: 2.71}
  - <<: *error
    id: nmnist_small_loss
    statement: On N-MNIST, error events at 50 Hz cost next to no accuracy.
    place: Section IV, Table I
    where: {series: N-MNIST, learning: 50 Hz}
    minus: {series: N-MNIST, learning: continuous}
    unit: points
    paper_value: 0.01
    compare: at_most
    tolerance: 1
  - <<: *ratio
    id: nmnist_writes_50
    statement: On N-MNIST, 50 Hz cuts the bound on the writes from 1.5M to 75k.
    where: {series: N-MNIST, learning: 50 Hz}
    paper_value: 20
    tolerance: 2
  - <<: *ratio
    id: nmnist_writes_10
    statement: 10 Hz cuts it to 45k.
    where: {series: N-MNIST, learning: 10 Hz}
    paper_value: 33.3
    compare: at_least
  - {<<: *error, id: gesture_continuous, statement: "The error on DVS Gesture, learning continuously.", where: {series: DVS Gesture, learning: continuous}, paper_value: 3.82}
  - {<<: *error, id: gesture_50, statement: The same at 50 Hz., where: {series: DVS Gesture, learning: 50 Hz}, paper_value: 4.22}
  - {<<: *error, id: gesture_10, statement: The same at 10 Hz., where: {series: DVS Gesture, learning: 10 Hz}, paper_value: 6.25}
  - <<: *ratio
    id: gesture_writes_50
    statement: On DVS Gesture, 50 Hz cuts the bound on the writes from 1M to 50k.
    where: {series: DVS Gesture, learning: 50 Hz}
    paper_value: 20
    tolerance: 2
  - <<: *ratio
    id: gesture_writes_10
    statement: 10 Hz cuts it a hundred-fold.
    place: Abstract, Table I
    where: {series: DVS Gesture, learning: 10 Hz}
    paper_value: 100
    tolerance: 10
  - id: controller
    statement: The controller holds the rate of error events. This is the largest miss on N-MNIST.
    place: Section IV
    value: 100 * abs(error_event_rate / target_rate - 1)
    where: {series: N-MNIST, learning: [50 Hz, 10 Hz]}
    reduce: max
    unit: "%"
    expected: 10
    compare: at_most
  - id: upper_bound
    statement: The count of error events is an upper bound on the writes of a device. This is the largest true share.
    place: Section IV
    value: writes_per_device / write_bound
    where: {series: N-MNIST}
    reduce: max
    expected: 1
    compare: at_most
