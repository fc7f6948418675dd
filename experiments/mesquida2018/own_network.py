"""The user's own trained network as a precise-timing circuit: quantise, convert, simulate and report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from respike.engines import Engine
from respike.errors import InputError
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.networks import onnx_files, own_layers
from respike.experiments.mesquida2018.networks.inference import infer
from respike.experiments.mesquida2018.networks.own_layers import Entry
from respike.experiments.mesquida2018.networks.quantisation import quantised
from respike.experiments.mesquida2018.playback import COMPILED
from respike.models.mesquida2018 import conversion
from respike.models.mesquida2018.circuit import Circuit
from respike.models.mesquida2018.layers import outputs
from respike.models.mesquida2018.netlist import whole
from respike.system.console import progress

Samples = tuple[np.ndarray, np.ndarray | None]  # for sequences: all their steps, and a mark on each first one


@dataclass(frozen=True)
class Conversion:
    """What `convert` measured. `print` gives a summary.

    Attributes
    ----------
    accuracy, float_accuracy
        From 0 to 1: of the simulated spikes, and of the network as it was given. None without labels.
    spikes, events
        The mean number of spikes and of synaptic events for a sample, with those of the inputs.
    mismatches
        Samples on which the spikes differ from integer arithmetic on the quantised weights. It should be 0.
    outputs
        A row for each sample, read from the spikes and scaled back to the units of the given network.
    circuit
        The spiking circuit. Its ports are named "0", "1" and so on.
    """

    accuracy: float | None
    float_accuracy: float | None
    spikes: float
    events: float
    mismatches: int
    outputs: np.ndarray = field(repr=False)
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
    layers: Sequence[Mapping[str, Any] | str] | str | PathLike[str],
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
    """Quantise a trained network, make a precise-timing circuit of it, and run samples through its spikes.

    Parameters
    ----------
    layers
        The path of an ONNX file, or a list of layers such as ``[{"kind": "dense", "weights": w}, "relu"]``.
    inputs
        A row, signal or image for each sample, as the network takes it. With a recurrent layer, a list of sequences.
    labels
        A class number for each sample. The class with the largest output wins.
    calibration
        Samples on which the range of each layer is measured; by default the inputs. Values beyond it may saturate.
    layout
        Whose order of axes the listed weights and the samples have. An ONNX file states its own.
    weight_bits
        Bits of a weight with its sign, from 2 to 12.
    value_bits
        Bits of a value without its sign, from 1 to 12. An interval of N bits lasts up to 2^N ticks.
    skip_nulls
        Let control neurons recall the layers, so that a value of 0 is not sent. Not with a recurrent layer.
    engine
        What simulates the circuit.

    Raises
    ------
    InputError
        Before any simulation, if a layer cannot be converted or the circuit would be too large.
    """
    if layout not in ("keras", "pytorch"):
        raise InputError(f"layout must be 'keras' or 'pytorch', not {layout!r}")
    arranged: Callable[[Any, str], Samples]
    if isinstance(layers, str | PathLike):
        file = onnx_files.read(Path(layers).expanduser(), inputs)
        arranged, floats, order = file.arranged, file.layers, file.order
        x, starts = arranged(inputs, "inputs")
    else:
        entries = own_layers.described(layers)
        arranged = partial(_arranged, entries, layout == "pytorch")
        x, starts = arranged(inputs, "inputs")
        stack = own_layers.Stack(x.shape[1:], layout == "pytorch", own_layers.dimensions(entries))
        for entry in entries:
            stack.add(entry)
        floats, order = stack.layers, stack.order
    if not floats:
        raise InputError("the network has no layer that computes")
    known = (x, starts) if calibration is None else arranged(calibration, "calibration")
    if known[0].shape[1:] != x.shape[1:]:
        raise InputError("a sample of the calibration must have the shape of a sample of the inputs")
    lasts = slice(None) if starts is None else np.append(starts[1:], True)
    y = outputs(floats, x, starts)[lasts][:, order]
    classes = None if labels is None else _classes(labels, *y.shape)

    with as_input_error():
        bits = whole(weight_bits, "weight_bits", 2, 12), whole(value_bits, "value_bits", 1, 12)
        network, input_scale, output_scale = quantised(floats, *known, *bits)
        with progress("wiring") as report:
            circuit = conversion.circuit_of(network, skip_nulls, report)
        levels = np.rint(x * input_scale).clip(network.low, network.high).astype(np.int32)
        with progress("spiking") as report:
            simulated = infer(circuit, levels, engine, starts, report)

    answers = simulated.outputs[:, order] / output_scale
    return Conversion(
        accuracy=None if classes is None else float(np.mean(answers.argmax(axis=1) == classes)),
        float_accuracy=None if classes is None else float(np.mean(y.argmax(axis=1) == classes)),
        spikes=float(simulated.spikes.mean()),
        events=float(simulated.events.mean()),
        mismatches=int(np.any(simulated.outputs != network(levels, starts)[lasts], axis=1).sum()),
        outputs=answers,
        circuit=circuit,
    )


def _arranged(entries: Sequence[Entry], channels_first: bool, given: Any, what: str) -> Samples:
    """With images as height x width x channels, signals as images of height 1, and anything else flat."""
    starts = None
    if any(entry["kind"] == "recurrent" for entry in entries):
        sequences = given if isinstance(given, list | tuple) else np.atleast_1d(own_layers.numbers(given, what))
        steps = [own_layers.numbers(sequence, f"each sequence of the {what}") for sequence in sequences]
        if not steps or any(part.ndim < 2 or part.shape[1:] != steps[0].shape[1:] for part in steps):
            raise InputError(f"the {what} of a recurrent network must be sequences x steps x features")
        x, starts = np.concatenate(steps), np.concatenate([np.arange(len(part)) == 0 for part in steps])
    elif (x := own_layers.numbers(given, what)).ndim < 2:
        raise InputError(f"the {what} must have a row for each sample; put a single sample in a list")
    sides = own_layers.dimensions(entries)
    if x.ndim == sides + 1:  # one channel, left out
        x = x[..., None]
    elif x.ndim == sides + 2:
        x = np.moveaxis(x, 1, -1) if channels_first else x
    elif sides == 1:
        raise InputError(
            f"the network takes 1-D signals, but a sample of the {what} is {own_layers.spelt(x.shape[1:])}"
        )
    else:
        return x.reshape(len(x), -1), starts
    return x if sides == 2 else x[:, None], starts


def _classes(labels: ArrayLike, samples: int, count: int) -> np.ndarray:
    classes = own_layers.numbers(labels, "the labels")
    if count < 2:
        raise InputError("labels need an output for each class, and the network has one; leave them out")
    if classes.shape != (samples,) or not np.isin(classes, np.arange(count)).all():
        raise InputError(f"the labels must be {samples} class numbers from 0 to {count - 1}, one for each sample")
    return classes
