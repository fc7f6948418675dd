"""A flat circuit: plain neurons and synapses, with no operators left in it."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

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


@dataclass(frozen=True)
class Netlist:
    """The first `channels` neurons stand for the sensor: they spike when the stimulus says so."""

    neurons: tuple[Neuron, ...]
    synapses: tuple[Synapse, ...]
    channels: int

    @cached_property
    def index(self) -> dict[str, int]:
        return {neuron.name: position for position, neuron in enumerate(self.neurons)}

    @property
    def inner(self) -> tuple[Neuron, ...]:
        """The neurons without the sensor's: those that a circuit is said to have."""
        return self.neurons[self.channels :]

    @property
    def bipolar(self) -> bool:
        return any(neuron.bipolar for neuron in self.neurons)
