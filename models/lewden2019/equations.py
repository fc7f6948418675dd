"""A crossbar that learns from an event camera, with one bit of memory for each input.

Lewden et al. 2019, doi:10.1109/BIOCAS.2019.8918992. `control.py` plays the events and keeps the time, and `network.py`
wires the parts. Parameters are variables and not constants, so that one compiled build serves a whole sweep.
"""

# Output neurons (section II, Fig. 1b): a current conveyor, and a capacitor with a constant leak.

MEMBRANE = """
    i_X = G_unit * (V_read * G_active - epsilon * G_column) : amp   # the second term is i_cancel
    i_Z = K * clip(i_X, 0 * amp, inf * amp) : amp                   # the conveyor passes only positive current
    dV_mem/dt = (i_Z - i_discharge) / C_mem : volt
"""
OUTPUT = """
    G_active : 1                    # summed over the inputs whose pulse is on
    G_column : 1                    # summed over all inputs
    K : 1
    epsilon : volt (constant)       # the conveyor's offset
    C_mem : farad (constant)
    waiting : integer               # for this many spikes of other outputs, with V_mem held at 0
    G_unit : siemens (shared, constant)     # the mean G_max
    V_read : volt (shared, constant)
    V_th : volt (shared, constant)
    i_discharge : amp (shared, constant)
    N_refrac : integer (shared, constant)
    K_step : 1 (shared, constant)
    K_final : 1 (shared, constant)
"""
READ = "G_active_post += {G}"  # at an input's event; G as the circuit of models/circuit.py reads it
FLOOR = "V_mem = clip(V_mem, 0 * volt, inf * volt)"  # the discharge stops at 0
CROSSING = "V_mem > V_th"
RESET = "V_mem = 0 * volt; waiting = N_refrac"
INHIBITION = "V_mem_post = 0 * volt; waiting_post -= int(waiting_post > 0)"  # of the other outputs

# Synapses (sections II and III). At an output's spike, each of its devices takes one step of Eq. 1, which is the
# linear law of models/memristor.py: up if its input's flag is set, and down if not.

INPUT = """
    flag : integer                  # 1 from an event until the next output spike
    last_slot : integer             # of its last pulse
"""
EVENT = "flag = 1; last_slot = slot"

SYNAPSE = """
    learning : 1 (shared, constant)         # 1 or 0
    has_flags : boolean (shared, constant)  # without them, only pulses that overlap potentiate
"""
ACTIVE = "active = (has_flags and flag_pre == 1) or last_slot_pre == last_slot_post"
STDP = "int(active) * {potentiation} - int(not active) * {depression}"  # Eq. 1
CLEAR_FLAG = "flag_pre = 0"

# Homeostasis (section V), at each spike of an output.

HOMEOSTASIS = "K = clip(K - K_step, K_final, inf)"
