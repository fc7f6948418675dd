# @package _global_
# The preset paper, except that what needs a GPU is cut to what two cores do in an hour.
preset: laptop
