"""The spiking RNN of section 5.3.3, which reads the raw spikes of a cochlea, and the integer network that it equals.

A frame has two phases, and a control channel opens each. Control 1 closes the frame and recalls its counts and the
first layer's copies. Each later control comes a phase after the one before, recalls a layer, and with it the copies
of the next. So a frame passes through all layers whether or not another follows it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from respike.models.mesquida2018 import parts, recurrence
from respike.models.mesquida2018.circuit import Circuit, operator
from respike.models.mesquida2018.signals import Interval, Wire


@dataclass(frozen=True, eq=False)
class Layer:
    """clip((weights @ x + recurrent @ h + biases) // divisor, 0, high). The classifier has no recurrent weights."""

    weights: np.ndarray
    recurrent: np.ndarray | None
    biases: np.ndarray
    divisor: int


@dataclass(frozen=True, eq=False)
class IntegerRNN:
    gain: int  # ticks of an input interval for each spike counted
    layers: tuple[Layer, ...]
    bits: int  # of every interval

    @property
    def high(self) -> int:
        return 2**self.bits - 1

    def __call__(self, counts: np.ndarray, begins: np.ndarray) -> list[np.ndarray]:
        """Each layer's outputs by row, frame and unit. The state is zero before each frame that `begins` a sound."""
        return [outputs.astype(np.int16) for _, outputs in self.evaluate(counts, begins)]

    def evaluate(self, counts: np.ndarray, begins: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """For each layer, the sums that its accumulators take, and its outputs."""
        # Doubles hold these integers exactly, and multiply much faster.
        values = np.minimum(counts.astype(float) * self.gain, self.high)
        for layer in self.layers:
            sums = values @ layer.weights.T.astype(float) + layer.biases
            values, state = np.empty_like(sums), np.zeros_like(sums[:, 0])
            recurrent = None if layer.recurrent is None else layer.recurrent.T.astype(float)
            for frame in range(sums.shape[1]):
                if recurrent is not None:
                    sums[:, frame] += (state * ~begins[:, frame, None]) @ recurrent
                values[:, frame] = state = np.floor(sums[:, frame] / layer.divisor).clip(0, self.high)
            yield sums, values


@dataclass(frozen=True, eq=False)
class SpikingRNN:
    circuit: Circuit
    start: Wire  # spikes at tick 0 of a sound
    channels: list[Wire]
    controls: list[Wire]
    counts: list[Interval]
    copies: list[list[Interval]]  # of each recurrent layer
    layers: list[list[Interval]]  # the last is the classifier
    phase: int  # ticks


def phase_of(bits: int) -> int:
    """Ticks in a phase: 512 for intervals of 8 bits. A channel may spike one time less than this in a frame."""
    return 2 ** (bits + 1)


def converted(network: IntegerRNN, event_driven: bool) -> SpikingRNN:
    circuit, phase, high = Circuit(), phase_of(network.bits), network.high
    start = circuit.trigger("Start", 0)
    channels = [circuit.trigger(f"in{number}", 2 * phase - 1) for number in range(network.layers[0].weights.shape[1])]

    frame_ends = loop(start, phase)
    if event_driven:  # Fig. 5.18
        controls = [if_any(channels, frame_ends, len(channels) * phase, "Control1")]
    else:
        controls = [parts.last_of([frame_ends], "Control1")]
    for number in range(2, len(network.layers) + 2):
        controls.append(parts.timer(controls[-1], phase, f"Control{number}"))

    values = counts = [counter(channel, controls[0], controls[1], network.gain, high, phase) for channel in channels]
    copies, layers = [], []
    for layer, load, recall in zip(network.layers, controls, controls[1:], strict=False):
        weights, biases = layer.weights.tolist(), layer.biases.tolist()
        with circuit.block("classifier" if layer.recurrent is None else "layer"):
            if layer.recurrent is None:
                rows = [parts.weighted(values, row) for row in weights]
                values = recurrence.clipped(rows, recall, layer.divisor, biases, high)
            else:
                copies.append(held := recurrence.copies(load, len(weights), high))
                values = recurrence.units(
                    values, weights, held, layer.recurrent.tolist(), recall, layer.divisor, biases
                )
        layers.append(values)
    return SpikingRNN(circuit, start, channels, controls, counts, copies, layers, phase)


@operator
def loop(start: Wire, phase: int) -> Wire:
    """Two neurons that time each other for ever (Fig. 5.17). The second spikes in the last tick of every frame."""
    middle = parts.timer(start, phase, "C2")
    start.circuit.connect(start, middle, 1)  # the tick of Start is the frame's first
    end = start.circuit.neuron("C1", phase, 2 * phase - 1)
    start.circuit.connect(middle, end, 1, linear=True)
    start.circuit.connect(end, middle, 1, linear=True)
    return end


def if_any(wires: Sequence[Wire], probe: Wire, most: int, name: str) -> Wire:
    """Answers `probe` if the wires have spiked since the last time, up to `most` times: "Full - Elementary"."""
    circuit = probe.circuit
    neuron = circuit.neuron(name, most + 1, probe.latest + 1)
    for wire in wires:
        circuit.connect(wire, neuron, 1)
    circuit.connect(probe, neuron, most)
    circuit.connect(probe, neuron, -most, delay=2)
    circuit.connect(neuron, neuron, most)  # after a reset there is nothing to take back
    return neuron


@operator
def counter(channel: Wire, recall: Wire, release: Wire, gain: int, high: int, most: int) -> Interval:
    """`gain` times a channel's spikes since the last recall, up to `high`. Without a spike, no interval (Fig. 5.13).

    A spike that came while A is recalled would be lost. So a gate G holds such spikes, and passes them after `release`.
    """
    circuit = channel.circuit
    gate = circuit.neuron("G", 1, recall.latest, subtracts=True)
    circuit.connect(channel, gate, 1)
    circuit.connect(recall, gate, -most)
    circuit.connect(release, gate, most)

    present = if_any([gate], recall, most, "C")
    reference = parts.timer(present, high + 1, "R")
    accumulator = circuit.neuron("A", gain * most + high + 1, reference.latest)
    circuit.connect(gate, accumulator, gain)
    circuit.connect(present, accumulator, gain * most)
    parts.accumulate(accumulator, [], present)
    return Interval(accumulator, reference, 0, high)
