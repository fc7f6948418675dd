"""The rate-coded network that section 5.2.5 compares with: a neuron for each unit, which spikes at its activation.

A neuron that resets by Eq. 2.43 cannot spike at a negative rate, which is the ReLU. Average pooling needs no neuron,
since each unit of a zone feeds the next layer through the zone's weight.
"""

from collections.abc import Sequence

import numpy as np

from respike.models.mesquida2018.circuit import Circuit
from respike.models.mesquida2018.coding import Stimulus
from respike.models.mesquida2018.layers import IntegerNetwork
from respike.models.mesquida2018.signals import Wire


def circuit_of(network: IntegerNetwork, longest: int) -> Circuit:
    """Each layer's divisor is its threshold, and its pooling is a sum. A case lasts up to `longest` ticks."""
    circuit = Circuit()
    inputs = (circuit.rate(str(place), longest, longest) for place in range(network.inputs))
    sources: Sequence[Sequence[Wire]] = [rate.wires for rate in inputs]
    shape = network.shape
    for layer in network.layers:
        patches = layer.patches(np.arange(len(sources)).reshape(1, *shape), outside=-1)
        units: list[Wire] = []
        with circuit.block(layer.name):
            for taps in patches.reshape(-1, patches.shape[-1]).tolist():
                for kernel in layer.matrix.T.tolist():
                    units.append(circuit.neuron(str(len(units)), int(layer.divisor), longest, subtracts=True))
                    for tap, weight in zip(taps, kernel, strict=True):
                        for wire in sources[tap] if tap >= 0 else ():
                            circuit.connect(wire, units[-1], weight)
        zones = layer.zones(np.arange(len(units)).reshape(*patches.shape[:-1], -1))
        sources = [[units[unit] for unit in zone] for zone in zones.reshape(-1, zones.shape[-1]).tolist()]
        shape = zones.shape[1:-1]
    for place, (wire,) in enumerate(sources):
        circuit.output(str(place), wire)
    return circuit


def stimulus_of(circuit: Circuit, samples: np.ndarray, high: int, ticks: np.ndarray) -> Stimulus:
    """Regular trains (Eq. 2.7) that last `ticks` for each sample. A value of `high` spikes in every tick."""
    spikes = {}
    for place, values in enumerate(samples.reshape(len(samples), -1).T):
        counts = (2 * values * ticks + high - 1) // (2 * high)
        case = np.repeat(np.arange(len(samples), dtype=np.int32), counts)
        number = np.arange(len(case)) - (np.cumsum(counts) - counts)[case]
        (wire,) = circuit.inputs[str(place)].wires
        spikes[wire] = case, ((2 * number + 1) * high // (2 * values[case])).astype(np.int32)
    return Stimulus(len(samples), spikes)
