# Stock Brian2, the reference.
name: brian2
target: standalone  # or numpy, which needs no compiler, or cython
precision: double
