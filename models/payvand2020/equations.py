"""Error-triggered three-factor learning (Payvand et al. 2020, doi:10.1109/AICAS48895.2020.9073998).

Each layer learns from a fixed random classifier of its own. A step goes from the traces through the crossbar to the
spikes, then through the classifier and back to the error events, and ends by programming the devices.
"""

ROWS = """
    P : 1                           # the trace that drives a row of the crossbar
    Q : 1
    alpha : 1 (constant)
    beta : 1 (constant)
    scale : 1 (shared, constant)    # what a spike adds to Q
    width : 1                       # of a programming pulse on this row
    P_min : 1 (shared, constant)
"""
TRACES = """
    P = alpha * P + Q               # Eq. 1
    Q = beta * Q                    # the spikes of the layer below are added next
"""
PULSE_WIDTH = "width = P * int(P > P_min)"  # Eq. 5, and Fig. 3: a low trace gives no pulse

NEURONS = """
    U = gain * I + bias - delta * R : 1     # Eq. 1
    I : 1                                   # the current of a column, less that of the reference
    R : 1
    S : 1
    gamma : 1 (constant)
    bias : 1 (constant)
    gain : 1 (shared, constant)
    delta : 1 (shared, constant)
    G_ref : 1 (shared, constant)
    dropout : 1 (shared, constant)
    heard : 1                               # the spike as the classifier gets it
"""
COLUMN = "I_post = (G - G_ref_post) * P_pre : 1 (summed)"  # Eq. 6
FIRE = "U >= 0"  # Eq. 1
REFRACTION = "R = gamma * R + S\nS = 0\nheard = 0"  # Eq. 1

DROPOUT = "int(rand() >= dropout) / (1 - dropout)"
CLASSIFIER = "y_post = J * heard_pre : 1 (summed)"  # section III-B
FEEDBACK = "err_post = H * (y_pre - int(i == label_pre)) : 1 (summed)"

LEARNING = """
    err : 1
    events : 1                      # error events in this step
    pulses : 1                      # for each unit of width; negative to depress
    rows : 1                        # that get a pulse
    error_events : 1                # so far
    writes : 1                      # of the column's devices, so far
    theta : 1 (linked)
    eta : 1 (shared, constant)
    u_minus : 1 (shared, constant)
    u_plus : 1 (shared, constant)
    burn_in : integer (shared, constant)
"""
PULSED_ROWS = "rows_post = int(width_pre > 0) : 1 (summed)"
ERROR_EVENTS = {
    "continuous": "events = 1\nerror = err",  # Eq. 3
    "rectified": "events = int(abs(err) > theta)\nerror = events * (err - sign(err) * theta)",  # Eq. 4
    "counted": "events = floor(abs(err) / theta)\nerror = events * sign(err) * theta",  # as in the authors' code
}
UPDATE = """
    learning = int(t_in_timesteps >= burn_in)
    B = int(U > u_minus and U < u_plus)
    events *= learning
    pulses = -eta * error * B * learning    # Eq. 5
    error_events += events
    writes += events * B * rows
"""

CONTROLLER = """
    theta : 1
    activity : 1                    # error events of the whole layer and batch in this step
    target : 1 (constant)
    tau_theta : second (constant)
    burn_in : integer (constant)
"""
# Section IV. It acts on the logarithm, so that one gain suits every size of error.
CONTROL = "theta *= exp(int(t_in_timesteps >= burn_in) * dt / tau_theta * clip(activity / target - 1, -1, 9))"

NET_PULSES = "up_post = pulses_pre * width : 1 (summed)"  # Eq. 5
PULSES = """
    up_post = clip(pulses_pre, 0, inf) * width : 1 (summed)
    down_post = clip(-pulses_pre, 0, inf) * width : 1 (summed)
"""
PROGRAMMING = """
    up : 1                          # pulses in this step
    down : 1
    level : 1 (shared, constant)    # the step between two conductances that a device can hold
    retention : second (shared, constant)
"""
RETENTION = "change -= (G - G_min) * dt / retention"
PRECISION = "change = level * floor(change / level + rand())"  # a change below one level happens by chance
