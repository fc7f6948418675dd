"""The digital control block of section III, which plays each sample until an output spikes or the sample ends.

Time is cut into slots of T_LTP, and an event drives its input for its slot. All currents are constant within a slot
and between slots, so one step covers a pulse together with the idle time before it. Brian2's clock only counts those
steps. The events come as rows, each with the slots until the next row and the addresses of the inputs that it pulses.
"""

CONTROL = """
    sample : integer
    samples : integer (constant)    # the one after the last is empty, and is played until the run ends
    played : integer                # rows of this sample
    length : integer
    row : 1
    fired : integer                 # 1 after an output spike
    fresh : integer                 # 1 in the first step of a sample
    wait : integer                  # slots until the next row; 0 if that row's pulse shares this slot
    slot : integer                  # counts the slots that were played
    idle : second                   # without any pulse, before this step
    pulse : second                  # 0 until the last event of a slot has been read
    busy_steps : integer
    T_LTP : second (constant)
"""
NEXT_ROW = """
    fresh = int(fired == 1 or played >= length)
    fired = 0
    sample += fresh * int(sample < samples)
    played *= 1 - fresh
    row = span(sample * second, 0) + played
    length = int(span(sample * second, 1))
    played += 1
    busy_steps += int(sample < samples)
    slot += int(wait > 0)
    idle = int(wait > 0) * (wait - 1) * T_LTP
    wait = int(event_rows(row * second, 0))
    pulse = int(wait > 0) * T_LTP
"""
ADDRESS = "{name} : integer"
READ_ADDRESS = "{name} = int(event_rows(row * second, {column}))"
IS_ADDRESSED = "i == {name}"
FIRED = "fired_post = 1"

# What the inputs and the outputs see of the control block, and what they note for it.

INPUT = "slot : integer (linked)"
OUTPUT = """
    sample : integer (linked)
    slot : integer (linked)
    fresh : integer (linked)
    idle : second (linked)
    pulse : second (linked)
    lead : second                   # how long before the end of the pulse V_mem crossed V_th
    last_slot : integer             # in which it crossed
    last_sample : integer
    active_inputs : integer         # summed over its spikes
"""
# One step of the outputs. The steps over the two spans of time are derived from the membrane's equation.
ADVANCE = """
    V_mem *= (1 - fresh)
    {idle}
    {floor}
    {pulse}
    {floor}
    V_mem *= int(waiting == 0)
    G_active *= int(pulse == 0 * second)
"""
CROSSED = "lead = {lead}; last_slot = slot; last_sample = sample"
FORGET_COLUMN = "G_column_post = 0"
SUM_COLUMN = "G_column_post += G; active_inputs_post += int(active)"
