# DVS Gesture as in the authors' code for Payvand et al. 2020: 32 x 32 x 2 inputs for up to 1,800 steps of 1 ms.
kind: events
name: dvs-gesture
cut_from: dvs-gesture
path: null  # IBM's files, Tonic's pre-cut copy, or your own recordings in class folders
tonic: null  # or a Tonic data set, such as DVSGesture

classes: null  # IBM's numbers, 1 to 11
crop: 32  # the central square, in inputs a side
pool: null  # pixels a side for each input; null: as many as the crop leaves room for, which is 4 of 128
polarity: both  # positive (ON), negative (OFF), both or merged
start: 0ms
stop: 1800ms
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
