"""The three circuits of the chip: neuron, floating-gate synapse and STDP waveform (Camisa 2022, section 2).

The paper describes them in words. These are behavioural equations for those words, not transistor models.
"""

from typing import Any

from brian2 import NeuronGroup, Quantity, Synapses, ms, second

from respike.models.camisa2022.parameters import Chip

DT = 0.1 * ms

LEAK = "-V / tau_leak"

# Section 2.1. Past the threshold, M_Na pulls the membrane to V_dd. Then the delayed feedback discharges it through M_K,
# and holds it down. Ages are read in the middle of a step, so that rounding cannot move an edge.
NEURON = f"""
    dV/dt = {LEAK} + (I_in + I_syn) / C_mem + (sodium * (V_dd - V) + potassium * (V_down - V)) / tau_switch : volt
    sodium = int(t - dt / 2 - last < T_spike) : 1 (constant over dt)    # also the read pulse of its synapses
    potassium = int(abs(t - dt / 2 - last - T_spike - T_down / 2) < T_down / 2) : 1 (constant over dt)
    I_syn : amp
    last : second           # the time of its last spike
    before_last : second
"""
THRESHOLD = "V >= V_th and sodium + potassium < 0.5"
RESET = "before_last = last; last = t"

# Section 2.3. A spike starts the waveform anew, `shift` later.
WAVEFORM = """
    age = t - dt / 2 - shift - last + (last - before_last) * int(t - dt / 2 - shift < last) : second
    V_wave = V_peak * (int(age < T_negative + T_positive) - 2 * int(age < T_negative)) * int(age > 0 * second)
        : volt (constant over dt)
"""

# Section 2.2. The weight W is the voltage of the stored electrons, so the gate is at coupling * V_in - W, and a larger
# W opens the pMOS further. Only opposite phases of the two waveforms put enough voltage across the oxide to tunnel.
V_OX = "(coupling * V_wave_pre - W - V_wave_post)"
SYNAPSE = f"""
    dW/dt = I_tunnel / C_gate * sign({V_OX} / volt) * exp(-V_tunnel / (abs({V_OX}) + 1 * nvolt)) : volt (clock-driven)
    I_syn_post = sodium_pre * I_max / (1 + exp((W_half - W) / W_slope)) : amp (summed)
"""

BIAS = "I_in : amp (constant)"

_NEURON_CONSTANTS = """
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
_GATE_CONSTANTS = """
    coupling : 1 (shared, constant)
    C_gate : farad (shared, constant)
    I_tunnel : amp (shared, constant)
    V_tunnel : volt (shared, constant)
    I_max : amp (shared, constant)
    W_half : volt (shared, constant)
    W_slope : volt (shared, constant)
"""
_LONG_AGO = -1000 * second


def neurons(count: int, name: str, drive: str = BIAS, **options: Any) -> NeuronGroup:
    """Neurons with their STDP circuits. `drive` defines the input current `I_in`."""
    equations = "\n".join([NEURON, WAVEFORM, _NEURON_CONSTANTS, drive])
    options = {"threshold": THRESHOLD, "reset": RESET, "namespace": {}} | options
    group = NeuronGroup(count, equations, method="exponential_euler", dt=DT, name=name, **options)
    group.last = group.before_last = _LONG_AGO
    return group


def synapses(source: NeuronGroup, target: NeuronGroup, name: str) -> Synapses:
    """Floating gates, yet to be connected."""
    return Synapses(source, target, SYNAPSE + _GATE_CONSTANTS, method="euler", namespace={}, dt=DT, name=name)


def neuron_values(chip: Chip, name: str, presynaptic: bool = False) -> dict[str, Quantity]:
    """The constants of a group. The shift is between the two sides of a synapse, so only one of them has it."""
    values = vars(chip.neuron) | vars(chip.waveform) | ({} if presynaptic else {"shift": 0 * second})
    return {f"{name}.{key}": value for key, value in values.items()}


def gate_values(chip: Chip, name: str) -> dict[str, Quantity]:
    return {f"{name}.{key}": value for key, value in vars(chip.gate).items()}
