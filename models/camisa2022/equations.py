"""A CMOS neuron with floating-gate synapses, and a classifier of them (Camisa 2022, Politecnico di Milano).

The paper describes its three circuits in words. These are behavioural equations for those words, not transistor models.
`chip.py` and `network.py` wire them.

The learning rule of section 4.1 runs outside the network, on spike counts: see `experiments/camisa2022/rule.py`.
"""

# The neuron (section 2.1). The chip and the classifier share these two lines.

LEAK = "-V / tau_leak"
CROSSING = "V >= V_th"  # f(x) = H(x - V_th) of section 4.1

# Past the threshold, M_Na pulls the membrane to V_dd. Then the delayed feedback discharges it through M_K, and holds
# it down. The time since a spike is read in the middle of a step, so that rounding cannot move an edge.
NEURON = f"""
    dV/dt = {LEAK} + (I_in + I_syn) / C_mem + (sodium * (V_dd - V) + potassium * (V_down - V)) / tau_switch : volt
    sodium = int(t - dt / 2 - last < T_spike) : 1 (constant over dt)    # also the read pulse of its synapses
    potassium = int(abs(t - dt / 2 - last - T_spike - T_down / 2) < T_down / 2) : 1 (constant over dt)
    I_syn : amp
    last : second           # the time of its last spike
    before_last : second
"""
THRESHOLD = f"({CROSSING}) and sodium + potassium < 0.5"
RESET = "before_last = last; last = t"

# The floating-gate synapse (section 2.2). The weight W is the voltage of the stored electrons, so the gate is at
# coupling * V_in - W, and a larger W opens the pMOS further. Only opposite phases of the two neurons' waveforms put
# enough voltage across the oxide to tunnel.

V_OX = "(coupling * V_wave_pre - W - V_wave_post)"
SYNAPSE = f"""
    dW/dt = I_tunnel / C_gate * sign({V_OX} / volt) * exp(-V_tunnel / (abs({V_OX}) + 1 * nvolt)) : volt (clock-driven)
    I_syn_post = sodium_pre * I_max / (1 + exp((W_half - W) / W_slope)) : amp (summed)
"""

# The STDP circuit (section 2.3). A spike starts the waveform anew, `shift` later.

WAVEFORM = """
    age = t - dt / 2 - shift - last + (last - before_last) * int(t - dt / 2 - shift < last) : second
    V_wave = V_peak * (int(age < T_negative + T_positive) - 2 * int(age < T_negative)) * int(age > 0 * second)
        : volt (constant over dt)
"""

# The input of the classifier (section 4.2). Each level of each axis has a neuron, and that of the reading spikes in
# every slot.

INPUT = """
    axis : integer (constant)
    level : integer (constant)
    count : 1       # of its spikes
"""
CODING = "sample(t, axis) == level"

# The classifier (section 4.3) takes one time step for each slot of 20 ms. A spike is over long before its slot ends.
# So of the neuron there remain LEAK, CROSSING and the discharge, and of a read pulse the voltage w that it adds.

SLOT_NEURON = f"""
    dV/dt = {LEAK} : volt
    count : 1       # of its spikes
    events : 1      # that its synapses have received
    tau_leak : second (shared, constant)
    V_th : volt (shared, constant)
    V_down : volt (shared, constant)
"""
SLOT_RESET = "V = V_down; count += 1"
SLOT_SYNAPSE = "w : volt (constant)"
TRANSMISSION = "V_post += w"

# The chip's parameters. Their values are in conf/model/camisa2022.yaml.

NEURON_CONSTANTS = """
    V_dd : volt (shared, constant)
    V_down : volt (shared, constant)
    V_th : volt (shared, constant)
    T_spike : second (shared, constant)
    T_down : second (shared, constant)
    tau_switch : second (shared, constant)
    tau_leak : second (shared, constant)
    C_mem : farad (shared, constant)
    V_peak : volt (shared, constant)
    T_negative : second (shared, constant)
    T_positive : second (shared, constant)
    shift : second (shared, constant)
"""
GATE_CONSTANTS = """
    coupling : 1 (shared, constant)
    C_gate : farad (shared, constant)
    I_tunnel : amp (shared, constant)
    V_tunnel : volt (shared, constant)
    I_max : amp (shared, constant)
    W_half : volt (shared, constant)
    W_slope : volt (shared, constant)
"""
