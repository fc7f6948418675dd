"""Values to spikes and back (sections 2.2.1 and 2.2.2)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from respike.models.mesquida2018.circuit import Circuit
from respike.models.mesquida2018.netlist import CircuitError
from respike.models.mesquida2018.signals import Guarded, Interval, Rate, Signal, Train, Wire, Words

Times = tuple[np.ndarray, np.ndarray]  # the case of each spike on a wire, and its tick within that case


@dataclass(frozen=True)
class Stimulus:
    """The spikes on each input wire."""

    cases: int
    spikes: Mapping[Wire, Times]


@dataclass(frozen=True)
class Spikes:
    """Every spike of a run. A channel is a neuron's place in the netlist, doubled, plus 1 for its negative output."""

    cases: int
    index: Mapping[str, int]
    channel: np.ndarray
    case: np.ndarray
    tick: np.ndarray

    @cached_property
    def _sorted(self) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(self.channel, kind="stable")
        return order, self.channel[order]

    def on(self, wire: Wire) -> Times:
        order, channels = self._sorted
        channel = 2 * self.index[wire.neuron] + wire.negative
        chosen = order[slice(*np.searchsorted(channels, [channel, channel + 1]))]
        return self.case[chosen], self.tick[chosen] + wire.lag

    def count(self, wire: Wire) -> np.ndarray:
        return np.bincount(self.on(wire)[0], minlength=self.cases)


def encode(circuit: Circuit, values: Mapping[str, ArrayLike], poisson: np.random.Generator | None = None) -> Stimulus:
    """Turn values into input spikes, for `play`.

    Parameters
    ----------
    circuit
        The circuit whose inputs are to spike.
    values
        For each input of the circuit, by name, a whole number for each case.
    poisson
        Draws rate inputs as Poisson trains. Without it they are regular.
    """
    if not circuit.inputs or set(values) != set(circuit.inputs):
        raise CircuitError(f"the circuit's inputs are {list(circuit.inputs)}, but values came for {list(values)}")
    checked = {name: _checked(name, signal, values[name]) for name, signal in circuit.inputs.items()}
    counts = {len(column) for column in checked.values()}
    if len(counts) > 1 or 0 in counts:
        raise CircuitError(f"every input needs the same number of cases, and at least one, not {sorted(counts)}")
    cases = counts.pop()
    spikes = dict(pair for name, signal in circuit.inputs.items() for pair in _spikes(signal, checked[name], poisson))
    if circuit.clock is not None:
        spikes[circuit.clock] = _once(np.zeros(cases, dtype=int))
    return Stimulus(cases, spikes)


def read(outputs: Mapping[str, Signal], name: str, spikes: Spikes) -> np.ndarray:
    if name not in outputs:
        raise CircuitError(f"the circuit's outputs are {list(outputs)}, not {name!r}")
    return decode(outputs[name], spikes)


def decode(signal: Signal, spikes: Spikes) -> np.ndarray:
    """A signal's value in each case. An overflow is masked, and a lone wire gives its number of spikes."""
    match signal:
        case Interval():
            return _interval(signal, spikes, np.ones(spikes.cases, dtype=bool))
        case Guarded(value, overflow):
            flagged = spikes.count(overflow) > 0
            return np.ma.masked_array(_interval(value, spikes, ~flagged), flagged)
        case Words(words, bits):
            return np.sum([decode(word, spikes) << bits * place for place, word in enumerate(words)], axis=0)
        case Rate(plus, minus):
            return (spikes.count(plus) - (0 if minus is None else spikes.count(minus))) * float(signal.unit)
        case _:
            return spikes.count(signal.wires[0])


def _interval(signal: Interval, spikes: Spikes, expected: np.ndarray) -> np.ndarray:
    values = np.zeros(spikes.cases, dtype=np.int64)
    for wire, sign in ((signal.first, -1), (signal.last, 1)):
        counts = spikes.count(wire)
        if (wrong := np.flatnonzero(counts != expected)).size:
            raise CircuitError(f"case {wrong[0]} has no result: {wire.neuron!r} spiked {counts[wrong[0]]} times")
        case, tick = spikes.on(wire)
        values[case] += sign * tick
    return values


def _bounds(signal: Signal) -> tuple[int, int]:
    match signal:
        case Interval():
            return signal.low, signal.high
        case Train() | Rate():
            return 0, signal.high
        case Words(words, bits):
            return words[-1].low << bits * (len(words) - 1), 2 ** (bits * len(words)) - 1
        case _:
            return 0, signal.wires[0].latest


def _checked(name: str, signal: Signal, values: ArrayLike) -> np.ndarray:
    """One row of whole numbers for each case."""
    width = signal.count if isinstance(signal, Train) else 1
    shape = "a number for each case" if width == 1 else f"{width} numbers for each case"
    if np.ma.is_masked(values):
        raise CircuitError(f"input {name!r} has masked values")
    try:
        array = np.asarray(values)
    except ValueError:
        raise CircuitError(f"input {name!r} takes {shape}, not lists of several lengths") from None
    rows = array.reshape(-1, 1) if width == 1 and array.ndim < 2 else np.atleast_2d(array)
    if array.dtype.kind not in "biuf" or rows.shape[1:] != (width,):
        raise CircuitError(f"input {name!r} takes {shape}, not {array.dtype.name} values of shape {array.shape}")
    low, high = _bounds(signal)
    if (wrong := rows[~((low <= rows) & (rows <= high) & (rows == np.round(rows)))]).size:
        raise CircuitError(f"input {name!r} takes whole numbers from {low} to {high}, not {wrong[0]}")
    return rows.astype(np.int64)


def _once(ticks: np.ndarray) -> Times:
    return np.arange(len(ticks)), ticks


def _spikes(signal: Signal, rows: np.ndarray, poisson: np.random.Generator | None) -> Iterator[tuple[Wire, Times]]:
    values = rows[:, 0]
    match signal:
        case Interval(first, last):
            start = last.latest - max(signal.high, 0)
            yield first, _once(start + np.maximum(-values, 0))
            yield last, _once(start + np.maximum(values, 0))
        case Train(wire, count):
            ticks = np.cumsum(np.pad(rows + 1, ((0, 0), (1, 0))), axis=1)
            yield wire, (np.repeat(np.arange(len(rows)), count + 1), ticks.ravel())
        case Words(words, bits):
            for place, word in enumerate(words):
                shifted = rows >> bits * place
                yield from _spikes(word, shifted if word is words[-1] else shifted % 2**bits, poisson)
        case Rate(plus):
            trains = [_train(value, signal.window, poisson) for value in values]
            yield plus, (np.repeat(np.arange(len(rows)), [len(train) for train in trains]), np.concatenate(trains))
        case Wire():
            yield signal, _once(values)


def _train(value: int, window: int, poisson: np.random.Generator | None) -> np.ndarray:
    if poisson is None:
        return (2 * np.arange(value) + 1) * window // (2 * max(value, 1))  # Eq. 2.7
    # Eq. 2.8: given their number, the spikes of a Poisson process fall anywhere. A tick holds at most one.
    return np.sort(poisson.choice(window, min(poisson.poisson(value), window), replace=False))
