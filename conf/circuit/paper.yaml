# The circuit of each paper: one pulse for every event. models/circuit.py describes each key.
pulses_up: 1
pulses_down: 1
probability_up: 1.0
probability_down: 1.0
reference: null  # subtracted on reading, as a share of the range; null: the middle in Payvand, none in the others
