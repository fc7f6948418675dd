# MNIST (LeCun, Cortes and Burges): 60,000 + 10,000 handwritten digits of 28 x 28 pixels.
kind: images
name: mnist
path: null  # your own images: a folder of IDX files, or of class folders
size: null  # resize to this many pixels a side
ink: auto  # dark: invert the images; light: leave them; auto: judge by their rims
test_share: 0.2  # held out where a set has no test split
classes_from: null  # folders, subfolders, numbered-folders or names, where the layout allows more than one reading
