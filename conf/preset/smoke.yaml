# @package _global_
# A few samples through every rule, for tests.
preset: smoke
