"""The integer integrate-and-fire neuron of Mesquida 2018 (HAL tel-02171792), from which all its circuits are made.

A tick runs in the order of section 3.4.1: take the stimuli that are due, add the linear level, compare, reset.
`network.py` and `player.py` wire a circuit of these neurons.

The processor's computation unit (`Cluster._update` in `chip/cluster.py`) does the same arithmetic outside Brian2.
After an edit here, a run on the processor stops until that unit has been changed to match.
"""

from brian2 import ms

TICK = 1 * ms  # only a label: nothing in the model depends on it

NEURON = """
    V : integer                     # membrane potential, in elementary weights
    L : integer                     # level of the linear synapses, the second sum of Eq. 2.14
    events : integer                # synaptic events received
    V_th : integer (constant)
    subtracts : integer (constant)  # 0 resets by Eq. 2.12 and 2.15, 1 by Eq. 2.43
    bipolar : integer (constant)    # 1 where Eq. 2.13 applies
"""
SYNAPSE = """
    w_P : integer (constant)        # punctual weight
    w_L : integer (constant)        # linear weight
"""

STIMULUS = """
    V_post += w_P                   # Eq. 2.10
    L_post += w_L                   # Eq. 2.15
    events_post += 1
"""
INTEGRATION = "V += L"  # Eq. 2.11 without its leak, and Eq. 2.14

# Eq. 2.12 and 2.13 print strict inequalities, but every operator needs a weight of V_th to cause a spike.
THRESHOLD = "V >= V_th"  # Eq. 2.12
RESET = "V = subtracts * (V - V_th); L = subtracts * L"  # Eq. 2.12 and 2.15, or Eq. 2.43
NEGATIVE_THRESHOLD = "bipolar == 1 and V <= -V_th"  # Eq. 2.13
NEGATIVE_RESET = "V = subtracts * (V + V_th); L = subtracts * L"
