# Stock Brian2 on its NumPy target. It compiles nothing, so it is the quickest for small circuits.
name: brian2
target: numpy
precision: double
