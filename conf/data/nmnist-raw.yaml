# N-MNIST as recorded: every pixel, both polarities, three saccades, microseconds.
kind: events
name: nmnist-raw
cut_from: nmnist
path: null  # your own recordings: a folder of class folders
tonic: null  # or a Tonic data set, such as DVSGesture

classes: null
crop: null  # the central square, in inputs a side
pool: null  # pixels a side for each input; null: as many as the crop leaves room for
polarity: both  # positive (ON), negative (OFF), both or merged
start: 0ms
stop: null
bin: null

# For your own recordings, where the files leave it open. See docs/guide/data.md.
test_share: 0.2
classes_from: null
sensor: null
columns: null
time_unit: null
time_origin: auto
group: null
decimal: null
encoding: null
