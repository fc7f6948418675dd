"""A flat circuit: plain neurons and synapses, with no operators left in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

LARGEST = 2**30 - 1  # the state has 32 bits, and must hold a potential plus one tick's input


class CircuitError(ValueError):
    """A value, a weight or a connection that the circuit cannot take."""


def whole(value: Any, what: str, low: int = -LARGEST, high: int = LARGEST) -> int:
    """`value` as an integer. Nothing is rounded or clipped."""
    if type(value) is int and low <= value <= high:  # a converted network asks a million times
        return value
    if not (isinstance(value, Real) and low <= float(value) <= high and float(value).is_integer()):
        raise CircuitError(f"{what} must be a whole number from {low} to {high}, not {value}")
    return int(float(value))


class Neuron(NamedTuple):
    name: str
    threshold: int
    charge: int = 0  # potential at the start
    subtracts: bool = False  # resets by Eq. 2.43 instead of Eq. 2.12
    bipolar: bool = False  # has the negative output of Eq. 2.13


class Synapse(NamedTuple):
    source: str
    target: str
    weight: int
    linear: bool = False
    delay: int = 1  # ticks
    negative: bool = False  # listens to the negative output of its source


# A synapse in 18 bytes, with the places of its two neurons instead of their names.
ROW = np.dtype(list(zip(Synapse._fields, ("i4", "i4", "i4", "?", "i4", "?"), strict=True)))


class PackedSynapses(Sequence[Synapse]):
    """Reads like a tuple of synapses, and keeps them as one array, since a converted network has many millions."""

    def __init__(self, names: Sequence[str], table: np.ndarray) -> None:
        self._names, self.table = tuple(names), table

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return PackedSynapses(self._names, self.table[place])
        return next(iter(PackedSynapses(self._names, self.table[[place]])))

    def __iter__(self) -> Iterator[Synapse]:
        for part in np.array_split(self.table, 1 + len(self) // 2**16):
            for source, target, *rest in part.tolist():
                yield Synapse(self._names[source], self._names[target], *rest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"<{len(self):,} synapses>"


@dataclass(frozen=True)
class Netlist:
    """A circuit as plain neurons and synapses.

    Attributes
    ----------
    neurons
        Each has a ``name``, a ``threshold`` and a starting ``charge`` in elementary weights, and the flags
        ``subtracts`` and ``bipolar``.
    synapses
        Each has the names of its ``source`` and ``target``, a ``weight`` in elementary weights, a ``delay`` in ticks,
        and the flags ``linear`` and ``negative``.
    channels
        How many of the first neurons stand for the sensor. They spike when the stimulus says so.
    """

    neurons: tuple[Neuron, ...]
    synapses: Sequence[Synapse]
    channels: int

    @cached_property
    def index(self) -> dict[str, int]:
        return {neuron.name: position for position, neuron in enumerate(self.neurons)}

    @cached_property
    def table(self) -> np.ndarray:
        """The synapses as an array of `ROW`."""
        if isinstance(self.synapses, PackedSynapses):
            return self.synapses.table
        index = self.index
        return np.array([(index[source], index[target], *rest) for source, target, *rest in self.synapses], ROW)

    @property
    def inner(self) -> tuple[Neuron, ...]:
        """The neurons without the sensor's: those that a circuit is said to have."""
        return self.neurons[self.channels :]

    @property
    def bipolar(self) -> bool:
        return any(neuron.bipolar for neuron in self.neurons)
