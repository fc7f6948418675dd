"""A network of whole numbers as a precise-timing circuit (sections 5.2.3 and 5.2.4), which gives the same outputs.

The inputs and the outputs are named by their place in the flat array: "0", "1", and so on.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import accumulate
from math import prod
from typing import NamedTuple

import numpy as np

from respike.models.mesquida2018 import parts, recurrence
from respike.models.mesquida2018.circuit import Circuit
from respike.models.mesquida2018.coding import Stimulus, encode
from respike.models.mesquida2018.layers import IntegerNetwork, Layer, Shape
from respike.models.mesquida2018.netlist import CircuitError
from respike.models.mesquida2018.parts import Terms
from respike.models.mesquida2018.signals import Interval, Wire

START, CLEAR = "start", "clear"  # the inputs that carry no data


class Zone(NamedTuple):
    """The sums of which one output is the largest."""

    rows: list[Terms]
    divisor: int
    bias: int


def circuit_of(
    network: IntegerNetwork, skip_nulls: bool = False, report: Callable[[float], None] = lambda share: None
) -> Circuit:
    """With `skip_nulls`, control neurons recall each layer in turn, and a value of 0 is not sent (section 5.2.6)."""
    if skip_nulls and network.remembers:
        raise CircuitError("a recurrent layer waits for all its inputs, so its network cannot skip null intervals")
    circuit = Circuit()
    values = [circuit.input(str(place), network.low, network.high) for place in range(network.inputs)]
    start = circuit.trigger(START, 0) if skip_nulls else None
    clear = circuit.input(CLEAR, 0, 1) if network.remembers else None
    shapes = list(accumulate(network.layers, lambda shape, layer: layer.shape_after(shape), initial=network.shape))
    terms = sum(
        prod((*shape, *layer.pool, len(layer.matrix))) for layer, shape in zip(network.layers, shapes[1:], strict=True)
    )
    done = 0

    def reported(zone: Zone) -> Zone:
        nonlocal done
        done += sum(map(len, zone.rows))
        report(done / terms)
        return zone

    for layer, shape in zip(network.layers, shapes, strict=False):
        with circuit.block(layer.name), _blamed(layer):
            if layer.recurrent is not None and layer.ceiling is not None:
                weights, recurrent, biases = layer.weights.T.tolist(), layer.recurrent.T.tolist(), layer.biases.tolist()
                values = recurrence.layer(values, weights, recurrent, int(layer.divisor), biases, layer.ceiling, clear)
            else:
                zones = map(reported, _zones(layer, values, shape))
                values = _feedforward(circuit, layer, zones, start, layer is network.layers[-1])
    for place, value in enumerate(values):
        circuit.output(str(place), value)
    return circuit


def stimulus_of(circuit: Circuit, samples: np.ndarray, clear: np.ndarray | None = None) -> Stimulus:
    """Two spikes for each value of each sample (Eq. 5.5). `clear` marks the steps that empty recurrent layers."""
    values = {str(place): column for place, column in enumerate(samples.reshape(len(samples), -1).T)}
    control = {START: np.zeros(len(samples)), CLEAR: np.zeros(len(samples)) if clear is None else clear}
    stimulus = encode(circuit, values | {name: column for name, column in control.items() if name in circuit.inputs})
    if START not in circuit.inputs:
        return stimulus
    spikes = dict(stimulus.spikes)
    for name, column in values.items():
        for wire in circuit.inputs[name].wires:
            case, tick = spikes[wire]
            spikes[wire] = case[column != 0], tick[column != 0]
    return replace(stimulus, spikes=spikes)


@contextmanager
def _blamed(layer: Layer) -> Iterator[None]:
    try:
        yield
    except CircuitError as error:
        raise CircuitError(f"{layer.name} does not fit the neurons: {error}") from None


def _zones(layer: Layer, values: Sequence[Interval], shape: Shape) -> Iterator[Zone]:
    """The terms behind each output of a layer. Padding has none."""
    patches = layer.patches(np.arange(len(values)).reshape(1, *shape), outside=-1)
    kernels, biases = layer.matrix.T.tolist(), layer.biases.tolist()
    divisors, count = np.broadcast_to(layer.divisor, len(kernels)).tolist(), len(kernels)
    taps = patches.reshape(-1, patches.shape[-1]).tolist()
    zones = layer.zones(np.arange(len(taps) * count).reshape(*patches.shape[:-1], -1))
    for zone in zones.reshape(-1, zones.shape[-1]).tolist():
        kernel = zone[0] % count
        heard = slice(kernel, None, count) if layer.per_channel else slice(None)
        weighed = [zip(taps[unit // count][heard], kernels[kernel], strict=True) for unit in zone]
        rows: list[Terms] = [[(values[tap], weight) for tap, weight in row if tap >= 0] for row in weighed]
        yield Zone(rows, divisors[kernel], biases[kernel])


def _feedforward(
    circuit: Circuit, layer: Layer, zones: Iterable[Zone], start: Wire | None, is_last: bool
) -> list[Interval]:
    """A pooling unit has its own S and R (Fig. 5.6). Dense units share theirs (Fig. 5.7), as do controlled ones."""
    groups = ([zone] for zone in zones) if start is None and layer.weights.ndim > 2 else [list(zones)]
    outputs = []
    for group in groups:
        rows, divisors, biases = zip(
            *((row, zone.divisor, zone.bias) for zone in group for row in zone.rows), strict=True
        )
        inputs = dict.fromkeys(value for row in rows for value, _ in row)
        closing = [wire for value in inputs for wire in value.closing]
        with circuit.block("unit"):
            if start is None:
                recall = parts.last_of(closing, "S")
            else:  # every interval has ended by a tick that is known beforehand
                recall = parts.timer(start, max(1, *(wire.latest for wire in closing)), "control")
            sums = iter(parts.recall(recall, rows, divisors, biases, layer.ceiling))
            for number, zone in enumerate(group, start=1):
                own, suffix = [next(sums) for _ in zone.rows], str(number) if len(group) > 1 else ""
                outputs.append(_output(layer, own, suffix, skips=start is not None and not is_last))
    return outputs


def _output(layer: Layer, sums: list[Interval], suffix: str, skips: bool) -> Interval:
    """The largest of sums that end on one R. M spikes with the first of them, or with R for the ReLU (Fig. 5.5)."""
    if len(sums) == 1 and not layer.rectified:
        return sums[0]
    reference, firsts = sums[0].last, [value.first for value in sums]
    low, high = max(value.low for value in sums), max(value.high for value in sums)
    if layer.rectified and skips:
        first, last = _unless_null(firsts, reference, suffix)
    else:
        first = parts.first_of([*firsts, reference] if layer.rectified else firsts, f"M{suffix}")
        last = reference.later(1)  # M takes a tick
    return Interval(first, last, max(low, 0), max(high, 0)) if layer.rectified else Interval(first, last, low, high)


def _unless_null(firsts: list[Wire], reference: Wire, suffix: str) -> tuple[Wire, Wire]:
    """M spikes with the first accumulator only if that is ahead of R, and P passes R on only if M has spiked."""
    circuit, count = reference.circuit, len(firsts)
    first = circuit.neuron(f"M{suffix}", 1, reference.latest, subtracts=True)
    for wire in firsts:
        circuit.connect(wire, first, 1)
    circuit.connect(first, first, 1 - count)
    circuit.connect(reference, first, -count)

    last = circuit.neuron(f"P{suffix}", 2, reference.latest + 1)
    circuit.connect(first, last, 1)
    circuit.connect(reference, last, 1)
    circuit.connect(reference, last, -1, delay=2)
    # After a spike, M and P have already paid for what R takes from them.
    circuit.connect(last, last, 1)
    circuit.connect(last, first, count)
    return first, last
