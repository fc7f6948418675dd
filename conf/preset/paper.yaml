# @package _global_
# The papers' own repeats and lengths. Large data sets are downloaded without asking.
preset: paper
