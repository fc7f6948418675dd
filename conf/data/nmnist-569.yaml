# N-MNIST as in Lewden et al. 2019, section III: digits 5, 6 and 9, ON events of the first saccade, central pixels.
kind: events
name: nmnist-569
cut_from: nmnist
path: null  # your own recordings: a folder of class folders
tonic: null  # or a Tonic data set, such as DVSGesture

classes: ["5", "6", "9"]
crop: 28  # the central square, in inputs a side
pool: null  # pixels a side for each input; null: as many as the crop leaves room for
polarity: positive  # positive (ON), negative (OFF), both or merged
start: 0ms
stop: 100ms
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
