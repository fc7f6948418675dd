"""The digital control block of section III, which plays each sample until an output spikes or the sample ends."""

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
