# @package _global_
# One precise-timing operator of Mesquida 2018 on 4-bit inputs. The values are our choice.
defaults:
  - override /engine: numpy

protocol: respike.experiments.mesquida2018.chronogram

operator: add  # or overflow, subtract, multiply, synchronise, maximum, average, flag
operands: [9, 7]
weight: 3  # of the multiplication
stagger: 4  # ticks from the start of one input to the start of the next
