# @package _global_
# Headline numbers at full training length; sweeps with fewer repeats and shorter training.
preset: quick
