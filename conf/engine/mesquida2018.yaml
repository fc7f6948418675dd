# Stock Brian2 without a compiler: the circuits of Mesquida 2018 are many and small, and each would be a build.
name: brian2
target: numpy
precision: double
