"""The programming pulses that carry out the update of `equations.py`, and the counts that the protocol reports.

A device gets the pulses of its column, each as wide as its row says. Their product counts in pulses of the width at
which the device was measured, and may be far below one.
"""

from respike.models.circuit import PULSES_DOWN, PULSES_UP

ROWS = "width : 1"
WIDTH = "width = {row_factors}"

COLUMNS = """
    pulses : 1                      # for each unit of width; negative to depress
    burn_in : integer (shared, constant)
"""
PULSES = """
    learning = int(t_in_timesteps >= burn_in)
    events *= learning
    pulses = {column_factors} * learning
"""

DEVICES = """
    up : 1                          # pulses in this step
    down : 1
"""
UP_AND_DOWN = """
    up_post = clip(pulses_pre, 0, inf) * width : 1 (summed)
    down_post = clip(-pulses_pre, 0, inf) * width : 1 (summed)
"""
ADJUSTED = f"up *= {PULSES_UP}; down *= {PULSES_DOWN}"  # by a circuit other than the paper's

# Where every step up and down is alpha_p, they cancel, and one sum over the batch does for two.
BALANCE = "up_post = pulses_pre * width : 1 (summed)"
BALANCED_CHANGE = "change = alpha_p * up"

# Without learning, a device has only its conductance. With read noise, the crossbar reads G_read.
FIXED_DEVICES = "G : 1"
NOISY_DEVICES = "G_read : 1"
NOISY_READ = "G_read = G + read_error"

# The counts of each neuron since the start of a sample.

COUNTS = """
    rows : 1                        # that get a pulse in this step
    widths : 1                      # of their pulses, summed
    error_events : 1
    column_writes : 1               # of a device whose row always gets a pulse
    writes : 1                      # of all devices of the column
    writes_up : 1
    pulse_lengths : 1               # of all those writes, summed
"""
PULSED_ROWS = """
    rows_post = int(width_pre > 0) : 1 (summed)
    widths_post = width_pre : 1 (summed)
"""
MEAN_PULSES = """
    mean_up : 1 (shared, constant)  # what an adjusted circuit sends for each pulse that Eq. 5 asks for
    mean_down : 1 (shared, constant)
"""
COUNT = """
    sent = int(pulses > 0) * {mean_up} + int(pulses < 0) * {mean_down}
    error_events += events
    column_writes += events * sent
    writes += events * sent * rows
    writes_up += events * sent * rows * int(pulses > 0)
    pulse_lengths += abs(pulses) * sent * widths
"""
