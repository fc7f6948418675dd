# MotionSense (Malekzadeh et al. 2019): a phone's accelerometer, sitting and standing ("still") against walking.
kind: accelerations
name: motionsense
path: null  # your own CSV or xlsx file, or a folder of them; see docs/guide/own-accelerometer.md
classes: null  # those to keep; null keeps all
draw: 100000  # this many readings at random, as in section 4.2 of Camisa 2022; null takes all
test_share: 0.2
split_by: sample  # or subject: nobody is on both sides
fold: 1  # which people a split by subject tests on
bits: 4  # of the converter, section 4.3
full_scale: 2.0  # ours: its levels span this many g to either side

# What your files may leave open. A column goes by its heading, or by its position from 1.
files: null  # a pattern such as "*acc*.csv"
axes: null  # [X,Y,Z]
label: null
classes_from: null  # folders, subfolders, numbered-folders or names, in place of a column
subject: null
unit: null  # g, mg, m/s2, or the counts that make 1 g
offset: null  # the reading at 0 g, in the file's unit; or [X,Y,Z]
check_gravity: true  # refuse readings that are neither gravity nor motion without it
decimal: null  # point or comma
encoding: null
sheet: null
