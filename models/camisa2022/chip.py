"""The circuits of `equations.py` as Brian2 groups, and the values of their parameters."""

from typing import Any

from brian2 import NeuronGroup, Quantity, Synapses, ms, second

from respike.models.camisa2022 import equations
from respike.models.camisa2022.parameters import Chip

DT = 0.1 * ms
BIAS = "I_in : amp (constant)"

_LONG_AGO = -1000 * second


def neurons(count: int, name: str, drive: str = BIAS, **options: Any) -> NeuronGroup:
    """Neurons with their STDP circuits. `drive` defines the input current `I_in`."""
    model = "\n".join([equations.NEURON, equations.WAVEFORM, equations.NEURON_CONSTANTS, drive])
    options = {"threshold": equations.THRESHOLD, "reset": equations.RESET, "namespace": {}} | options
    group = NeuronGroup(count, model, method="exponential_euler", dt=DT, name=name, **options)
    group.last = group.before_last = _LONG_AGO
    return group


def synapses(source: NeuronGroup, target: NeuronGroup, name: str) -> Synapses:
    """Floating gates, yet to be connected."""
    model = equations.SYNAPSE + equations.GATE_CONSTANTS
    return Synapses(source, target, model, method="euler", namespace={}, dt=DT, name=name)


def neuron_values(chip: Chip, name: str, presynaptic: bool = False) -> dict[str, Quantity]:
    """The constants of a group. The shift is between the two sides of a synapse, so only one of them has it."""
    values = vars(chip.neuron) | vars(chip.waveform) | ({} if presynaptic else {"shift": 0 * second})
    return {f"{name}.{key}": value for key, value in values.items()}


def gate_values(chip: Chip, name: str) -> dict[str, Quantity]:
    return {f"{name}.{key}": value for key, value in vars(chip.gate).items()}
