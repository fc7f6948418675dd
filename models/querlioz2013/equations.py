"""A crossbar of memristors that learns without supervision (Querlioz et al. 2013, doi:10.1109/TNANO.2013.2250995).

`control.py` times the pulses and the digits, and `network.py` wires the parts. Parameters are shared variables and not
constants, so that one compiled build serves a whole sweep.
"""

# Synapses (section II-A): the simplified STDP. At an output's spike, each of its devices takes one step, up if its
# input was active and down if not. The steps are Eq. 1 and 2, in models/memristor.py.

SYNAPSE = """
    t_PRE : integer (shared, constant)      # in steps
    learning : 1 (shared, constant)         # 1 or 0
    epsilon : 1 (shared, constant)
"""
ACTIVE = "active = last_spike_pre > t_in_timesteps - t_PRE"
STDP = "int(active) * {potentiation} - int(not active) * {depression}"

# Output neurons (section II-B).

OUTPUT = """
    dX/dt = (gamma * I - g * X) / tau * int(pause < dt/2) : 1    # Eq. 3
    dpause/dt = -1 : second         # for how much longer X is held
    I : 1
    X_th : 1
    A : 1                           # spikes in this period of homeostasis
    tau : second (shared, constant)
    g : 1 (shared, constant)
    gamma : 1 (shared, constant)
    t_inhibit : second (shared, constant)
    t_refractory : second (shared, constant)
    T : 1 (shared, constant)                # the target for A
    adaptation : 1 (shared, constant)       # gamma of Eq. 6
"""
CURRENT = "I_post = {G} * pulse_pre : 1 (summed)"  # Eq. 4, with G as the circuit of models/circuit.py reads it
CROSSING = "X > X_th"
RESET = "X = 0; pause = t_refractory; A += 1"
INHIBITION = "X_post = 0; pause_post = t_inhibit_post"  # Eq. 5, for the other outputs
HOMEOSTASIS = "X_th = clip(X_th + adaptation * (A - T), 0, inf); A = 0"  # Eq. 6, once in each period

# Input neurons, one for each pixel (sections II-C and III-C).

INPUT = """
    interval : second               # mean time between two spikes
    max_rate : Hz (shared, constant)
    phase_spread : 1 (shared, constant)     # 0: in phase, 1: out of phase
    jitter : 1 (shared, constant)
    noise_rate : Hz (shared, constant)
"""
INTERVAL = "interval = 255 / (max_rate * clip(image(t, i), 1e-9, 255))"
CODES = {  # the first and every later wait, in intervals
    "periodic": ("(0.5 + phase_spread * (rand() - 0.5))", "(1 + jitter * (2 * rand() - 1))"),
    "poisson": ("-log(1 - rand())", "-log(1 - rand())"),
}
NOISE_WAIT = "-log(1 - rand()) / noise_rate"

# Read disturb (section IV), at each spike of a device's input.

READ_DISTURB = "G = clip(G + epsilon * {potentiation}, G_min, G_max)"  # Eq. 7
