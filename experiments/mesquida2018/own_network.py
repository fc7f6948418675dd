"""The user's own trained network as a precise-timing circuit: quantise, convert, simulate and report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import ceil, floor
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from respike.engines import Engine
from respike.errors import InputError
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.networks import own_layers
from respike.experiments.mesquida2018.networks.inference import infer
from respike.experiments.mesquida2018.playback import COMPILED
from respike.models.mesquida2018 import conversion
from respike.models.mesquida2018.circuit import Circuit
from respike.models.mesquida2018.layers import IntegerNetwork, Layer
from respike.models.mesquida2018.netlist import whole
from respike.system.console import progress

Samples = tuple[np.ndarray, np.ndarray | None]  # for sequences: all their steps, and a mark on each first one

_OUTPUT_BITS = 2  # more than the other values have, so that two classes seldom tie


@dataclass(frozen=True)
class Conversion:
    accuracy: float | None  # of the simulated spikes
    float_accuracy: float | None  # of the network as it was given
    spikes: float  # for each sample, those of the inputs included
    events: float
    mismatches: int  # samples on which the spikes differ from integer arithmetic on the quantised weights
    outputs: np.ndarray = field(repr=False)  # read from the spikes, on the scale of the given network
    circuit: Circuit = field(repr=False)

    def __str__(self) -> str:
        netlist = self.circuit.netlist()
        lines = [
            f"{len(netlist.inner):,} neurons, {len(netlist.synapses):,} synapses",
            f"{self.spikes:,.0f} spikes and {self.events:,.0f} synaptic events for each sample",
            f"{self.mismatches} of {len(self.outputs):,} samples differ from integer arithmetic",
        ]
        if self.accuracy is not None and self.float_accuracy is not None:
            lines.insert(0, f"accuracy {self.accuracy:.2%} with spikes, {self.float_accuracy:.2%} as given")
        return "\n".join(lines)


def convert(
    layers: Sequence[Mapping[str, Any] | str],
    inputs: ArrayLike | Sequence[ArrayLike],
    labels: ArrayLike | None = None,
    *,
    calibration: ArrayLike | Sequence[ArrayLike] | None = None,
    layout: Literal["keras", "pytorch"] = "keras",
    weight_bits: int = 8,
    value_bits: int = 8,
    skip_nulls: bool = False,
    engine: Engine = COMPILED,
) -> Conversion:
    """Run `inputs` through the spiking version of a network. The ranges are measured on `calibration`, or on them."""
    if layout not in ("keras", "pytorch"):
        raise InputError(f"layout must be 'keras' or 'pytorch', not {layout!r}")
    entries = own_layers.described(layers)
    x, starts = _samples(inputs, "inputs", entries, layout)
    known = (x, starts) if calibration is None else _samples(calibration, "calibration", entries, layout)
    if known[0].shape[1:] != x.shape[1:]:
        raise InputError("a sample of the calibration must have the shape of a sample of the inputs")
    floats = own_layers.merged(entries, x.shape[1:], layout == "pytorch")
    lasts = slice(None) if starts is None else np.append(starts[1:], True)

    y = x
    for layer in floats:
        y = layer(y, starts)
    order = own_layers.first_order(y.shape[1:]) if layout == "pytorch" else slice(None)
    y = y.reshape(len(y), -1)[lasts][:, order]
    classes = None if labels is None else _classes(labels, *y.shape)

    with as_input_error():
        bits = whole(weight_bits, "weight_bits", 2, 12), whole(value_bits, "value_bits", 1, 12)
        network, input_scale, output_scale = _quantised(floats, known, *bits)
        circuit = conversion.circuit_of(network, skip_nulls)
        levels = np.rint(x * input_scale).clip(network.low, network.high).astype(np.int64)
        with progress("spiking") as report:
            simulated = infer(circuit, levels, engine, starts, report)

    outputs = simulated.outputs[:, order] / output_scale
    return Conversion(
        accuracy=None if classes is None else float(np.mean(outputs.argmax(axis=1) == classes)),
        float_accuracy=None if classes is None else float(np.mean(y.argmax(axis=1) == classes)),
        spikes=float(simulated.spikes.mean()),
        events=float(simulated.events.mean()),
        mismatches=int(np.any(simulated.outputs != network(levels, starts)[lasts], axis=1).sum()),
        outputs=outputs,
        circuit=circuit,
    )


def _samples(given: Any, what: str, entries: Sequence[Mapping[str, Any]], layout: str) -> Samples:
    """With images as height x width x channels, and anything else flat."""
    kinds, starts = [entry["kind"] for entry in entries], None
    if "recurrent" in kinds:
        sequences = given if isinstance(given, list | tuple) else np.atleast_1d(own_layers.numbers(given, what))
        steps = [own_layers.numbers(sequence, f"each sequence of the {what}") for sequence in sequences]
        if not steps or any(part.ndim < 2 or part.shape[1:] != steps[0].shape[1:] for part in steps):
            raise InputError(f"the {what} of a recurrent network must be sequences x steps x features")
        x, starts = np.concatenate(steps), np.concatenate([np.arange(len(part)) == 0 for part in steps])
    elif (x := own_layers.numbers(given, what)).ndim < 2:
        raise InputError(f"the {what} must have a row for each sample; put a single sample in a list")
    if x.ndim == 4:
        return x.transpose(0, 2, 3, 1) if layout == "pytorch" else x, starts
    return x[..., None] if x.ndim == 3 else x.reshape(len(x), -1), starts


def _classes(labels: ArrayLike, samples: int, outputs: int) -> np.ndarray:
    classes = own_layers.numbers(labels, "the labels")
    if outputs < 2:
        raise InputError("labels need an output for each class, and the network has one; leave them out")
    if classes.shape != (samples,) or not np.isin(classes, np.arange(outputs)).all():
        raise InputError(f"the labels must be {samples} class numbers from 0 to {outputs - 1}, one for each sample")
    return classes


def _quantised(
    floats: Sequence[Layer], calibration: Samples, weight_bits: int, value_bits: int
) -> tuple[IntegerNetwork, float, float]:
    """The network in whole numbers, and the factors from its given inputs and outputs to those."""
    (x, starts), top = calibration, 2**value_bits - 1
    scale = input_scale = 1.0 if _fits(x, top) else top / np.abs(x).max()
    shape, low, layers = x.shape[1:], -top if x.min() < 0 else 0, []
    for layer in floats:
        if not np.isfinite(x := layer(x, starts)).all():
            raise InputError(f"{layer.name} overflows on these samples")
        ceiling = 2 ** (value_bits + _OUTPUT_BITS * (layer is floats[-1])) - 1
        rounded, scale = _rounded(layer, scale, np.abs(x).max(), 2 ** (weight_bits - 1) - 1, ceiling)
        layers.append(rounded)
    return IntegerNetwork(shape, low, top, tuple(layers)), input_scale, scale


def _rounded(layer: Layer, scale: float, peak: float, largest: int, ceiling: int) -> tuple[Layer, float]:
    """A layer for inputs that were multiplied by `scale`, and the factor of its outputs, which reach `peak`."""
    recurrent = np.zeros(1) if layer.recurrent is None else layer.recurrent
    is_whole = _fits(layer.weights, largest) and _fits(recurrent, largest) and _fits(layer.biases * scale, np.inf)
    if is_whole and round(peak * scale) <= ceiling:
        divisor, new_scale = 1, scale
    else:
        # The product of the divisor and the new scale is what brings the largest weight to `largest`.
        product = largest * scale / (np.abs(layer.weights).max() or 1)
        wanted = ceiling / peak if peak else product
        # What a unit feeds back has its own scale, so the divisor alone scales the recurrent weights.
        allowed = floor(largest / np.abs(recurrent).max()) if recurrent.any() else 2**30
        if not allowed:
            raise InputError(f"{layer.name} has recurrent weights above {largest}; raise weight_bits")
        divisor = min(ceil(product / wanted), allowed)
        new_scale = min(wanted, product / divisor)

    def integers(values: np.ndarray) -> np.ndarray:
        return np.rint(values * divisor).clip(-(2**62), 2**62).astype(np.int64)

    quantised = replace(
        layer,
        weights=integers(layer.weights * new_scale / scale),
        biases=integers(layer.biases * new_scale) + divisor // 2,  # which rounds to the nearest
        divisor=divisor,
        ceiling=ceiling if layer.rectified else None,
        recurrent=None if layer.recurrent is None else integers(layer.recurrent),
    )
    return quantised, new_scale


def _fits(values: np.ndarray, largest: float) -> bool:
    return bool(np.all(values == np.rint(values)) and np.abs(values).max() <= largest)
