"""A crossbar that learns from an event camera, with one bit of memory for each input.

Lewden et al. 2019, doi:10.1109/BIOCAS.2019.8918992. Time is cut into slots of T_LTP, and an event drives its input
for its slot. All currents are constant within a slot and between slots, so one step may cover a pulse together with
the idle time before it, exactly. Brian2's clock only counts those steps.

Parameters are variables and not constants, so that one compiled build serves a whole sweep.
"""

# Input neurons (section III).

INPUT = """
    flag : integer                  # 1 from an event until the next output spike
    last_slot : integer             # of its last pulse
    slot : integer (linked)
"""
EVENT = "flag = 1; last_slot = slot"

# Synapses (section II): a memristor, whose G is in units of G_unit, and the STDP.

SYNAPSE = """
    learning : 1 (shared, constant)         # 1 or 0
    has_flags : boolean (shared, constant)  # without them, only pulses that overlap potentiate
"""
READ = "G_active_post += G"
STDP = """
    active = (has_flags and flag_pre == 1) or last_slot_pre == last_slot_post
    G = clip(G + learning * (int(active) * {potentiation} - int(not active) * {depression}), G_min, G_max)  # Eq. 1
    G_column_post += G
    flag_pre = 0
"""

# Output neurons (section II, Fig. 1b): a current conveyor, and a capacitor with a constant leak.

OUTPUT = """
    V_mem : volt
    i_Z : amp
    G_active : 1                    # summed over the inputs whose pulse is on
    G_column : 1                    # summed over all inputs
    K : 1
    epsilon : volt (constant)       # the conveyor's offset
    C_mem : farad (constant)
    waiting : integer               # for this many spikes of other outputs
    lead : second                   # how long before the end of the pulse V_mem crossed V_th
    last_slot : integer             # in which it crossed
    last_sample : integer
    G_unit : siemens (shared, constant)
    V_read : volt (shared, constant)
    V_th : volt (shared, constant)
    i_discharge : amp (shared, constant)
    N_refrac : integer (shared, constant)
    K_step : 1 (shared, constant)
    K_final : 1 (shared, constant)
    sample : integer (linked)
    slot : integer (linked)
    fresh : integer (linked)
    idle : second (linked)
    pulse : second (linked)
"""
CONVEYOR = "K * clip(i_X, 0 * amp, inf * amp)"
INTEGRATE = f"""
    i_X = G_unit * (V_read * G_active - epsilon * G_column)     # the second term is i_cancel
    i_Z = {CONVEYOR}
    V_mem = clip((1 - fresh) * V_mem - i_discharge * idle / C_mem, 0 * volt, inf * volt)
    V_mem = int(waiting == 0) * clip(V_mem + (i_Z - i_discharge) * pulse / C_mem, 0 * volt, inf * volt)
    G_active *= int(pulse == 0 * second)
"""
CROSSING = "V_mem > V_th"
CROSSED = "lead = (V_mem - V_th) * C_mem / (i_Z - i_discharge); last_slot = slot; last_sample = sample"
INHIBITION = "V_mem_post = 0 * volt; waiting_post -= int(waiting_post > 0)"
RESET = """
    waiting = N_refrac
    K = clip(K - K_step, K_final, inf)      # homeostasis, section V
"""
