"""A crossbar of memristors that learns without supervision (Querlioz et al. 2013, doi:10.1109/TNANO.2013.2250995).

Parameters are shared variables and not constants, so that one compiled build serves a whole sweep.
"""

# Input neurons, one for each pixel (sections II-C and III-C). Their times count from the onset of the digit.

INPUT = """
    interval : second               # mean time between two spikes
    next_spike : second
    next_noise : second
    onset : second (shared)
    max_rate : Hz (shared, constant)
    phase_spread : 1 (shared, constant)     # 0: in phase, 1: out of phase
    jitter : 1 (shared, constant)
    noise_rate : Hz (shared, constant)
"""
NEW_DIGIT = """
    onset = t
    interval = 255 / (max_rate * clip(image(t, i), 1e-9, 255))
    next_spike = interval * {first}
"""
CODES = {  # the first and every later wait, in intervals
    "periodic": ("(0.5 + phase_spread * (rand() - 0.5))", "(1 + jitter * (2 * rand() - 1))"),
    "poisson": ("-log(1 - rand())", "-log(1 - rand())"),
}
NOISE_WAIT = "-log(1 - rand()) / noise_rate"

INPUT_PULSE = """
    last_spike : integer            # in steps
    rising : 1                      # 0 if that spike only prolonged a pulse that was still on
    spikes : integer
    width : integer (shared, constant)      # of the pulse, in steps
"""
PULSE = "rising = int(last_spike < t_in_timesteps - width); last_spike = t_in_timesteps; spikes += 1"

# Synapses (section II-A): a memristor, and the simplified STDP.

SYNAPSE = """
    window : integer (shared, constant)     # t_PRE, in steps
    learning : 1 (shared, constant)         # 1 or 0
    epsilon : 1 (shared, constant)
"""
CURRENT = "I_post += {weight} * int(last_spike_pre >= t_in_timesteps - width_pre)"  # Eq. 4, at the start of a step
PULSE_RISES = "I_post += {weight} * rising_pre"  # Eq. 4, kept up to date
PULSE_FALLS = "I_post -= {weight} * int(last_spike_pre == t_in_timesteps - width_pre)"
STDP = """
    active = last_spike_pre > t_in_timesteps - window
    before = {weight}
{program}
    I_post += ({weight} - before) * int(last_spike_pre > t_in_timesteps - width_pre)
    active_inputs_post += int(active)
"""
READ_DISTURB = "    G = clip(G + epsilon * {potentiation}, G_min, G_max)"  # Eq. 7
READ = """
    before = {weight}
{read}
    I_post += ({weight} - before) * (1 - rising_pre)
"""

# Output neurons (section II-B).

OUTPUT = """
    dX/dt = (gamma * I - g * X) / tau * int(pause < dt/2) : 1    # Eq. 3 and 5
    dpause/dt = -1 : second         # for how much longer X stays at 0
    I : 1
    X_th : 1
    lead : 1                        # how long ago X crossed X_th, in units of tau
    activity : 1                    # spikes in this period of homeostasis
    spikes : integer                # so far
    active_inputs : integer         # summed over its spikes
    tau : second (shared, constant)
    g : 1 (shared, constant)
    gamma : 1 (shared, constant)
    t_inhibit : second (shared, constant)
    t_refractory : second (shared, constant)
    target : 1 (shared, constant)
    adaptation : 1 (shared, constant)
    carry_over : 1 (shared, constant)       # 1, or 0 to start each digit from X = 0
    recording : boolean (shared, constant)
"""
CROSSING = "X > X_th"
LEAD = "lead = (X - X_th) / clip(gamma * I - g * X, 1e-9, inf)"
INHIBITION = "X_post = 0; pause_post = t_inhibit_post"  # Eq. 5
RESET = "activity += 1; spikes += 1; pause = t_refractory"
HOMEOSTASIS = "X_th = clip(X_th + adaptation * (activity - target), 0, inf); activity = 0"  # Eq. 6
