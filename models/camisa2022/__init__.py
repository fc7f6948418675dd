"""Camisa 2022: a CMOS chip with floating-gate synapses, and a network for it that learns with labels."""
