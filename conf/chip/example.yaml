# The mesh of section 3.5.4 of Mesquida 2018. Like any chip's file, it holds what differs from INSPIRE.
mesh: [3, 3]
inputs: 512  # section 3.3.3
clock: 75MHz  # INSPIRE's nominal one, section 4.2.5
tick: 100us
