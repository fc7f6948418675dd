# N-MNIST as in the authors' code for Payvand et al. 2020: 32 x 32 x 2 inputs for 300 steps of 1 ms.
kind: events
name: nmnist-1ms
cut_from: nmnist
path: null  # your own recordings: a folder of class folders
tonic: null  # or a Tonic data set, such as DVSGesture

classes: null
crop: 32  # the central square, in inputs a side
pool: null  # pixels a side for each input; null: as many as the crop leaves room for
polarity: both  # positive (ON), negative (OFF), both or merged
start: 0ms
stop: 300ms
bin: 1ms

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
