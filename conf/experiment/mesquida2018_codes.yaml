# @package _global_
# The capacity of five spike codes, Table 1.1 of Mesquida 2018.
protocol: respike.experiments.mesquida2018.codes

channels: 10
slots: 10  # 10 ms, in steps of 1 ms
bits: 8  # of the rate code; our choice, as the table leaves n open
