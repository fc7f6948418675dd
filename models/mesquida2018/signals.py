"""What travels between operators. A signal carries its bounds, from which each operator sizes its neurons."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

from respike.models.mesquida2018.netlist import CircuitError

if TYPE_CHECKING:
    from respike.models.mesquida2018.circuit import Circuit

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Wire:
    """The output of one neuron. It is silent after tick `latest` of each case."""

    circuit: Circuit
    neuron: str
    latest: int
    negative: bool = False
    lag: int = 0  # ticks by which it trails its neuron, as a delay of every synapse that it feeds

    def __hash__(self) -> int:
        return hash(self.neuron)  # a string keeps its hash, and a converted network asks for each synapse

    def later(self, ticks: int) -> Wire:
        return replace(self, latest=self.latest + ticks, lag=self.lag + ticks)

    @property
    def wires(self) -> tuple[Wire, ...]:
        return (self,)


@dataclass(frozen=True)
class Interval:
    """A value as the ticks from a spike on `first` to one on `last`. It is negative when `last` comes first."""

    first: Wire
    last: Wire
    low: int
    high: int

    def __hash__(self) -> int:
        return hash(self.first.neuron)

    def __neg__(self) -> Interval:
        return Interval(self.last, self.first, -self.high, -self.low)

    @property
    def wires(self) -> tuple[Wire, ...]:
        return self.first, self.last

    @property
    def closing(self) -> tuple[Wire, ...]:
        """The spikes to wait for before the value is known."""
        return (self.last,) if self.low >= 0 else self.wires


@dataclass(frozen=True)
class Train:
    """`count` values on one wire, as the gaps between `count` + 1 spikes.

    One wire cannot spike twice in a tick, so a gap is its value plus one (Eq. 2.33 with b = -1).
    """

    wire: Wire
    count: int
    high: int

    @property
    def wires(self) -> tuple[Wire, ...]:
        return (self.wire,)


@dataclass(frozen=True)
class Guarded:
    """An interval, or else one spike on `overflow`."""

    value: Interval
    overflow: Wire

    @property
    def wires(self) -> tuple[Wire, ...]:
        return *self.value.wires, self.overflow


@dataclass(frozen=True)
class Words:
    """A wide value as short intervals, the lowest word first (Eq. 2.41). Only the highest word can be negative."""

    words: tuple[Interval, ...]
    bits: int

    @property
    def wires(self) -> tuple[Wire, ...]:
        return tuple(wire for word in self.words for wire in word.wires)


@dataclass(frozen=True)
class Rate:
    """A value as `unit` times the spikes on `plus` less those on `minus`: up to `high` spikes in `window` ticks."""

    plus: Wire
    minus: Wire | None
    high: int
    window: int
    unit: Fraction = Fraction(1)

    @property
    def wires(self) -> tuple[Wire, ...]:
        return (self.plus,) if self.minus is None else (self.plus, self.minus)


Signal = Wire | Interval | Train | Guarded | Words | Rate


def expect(kind: type[Kind], values: Any) -> list[Kind]:
    """The signals on a port that takes one or more of a kind."""
    if not isinstance(values, list | tuple) or not values:
        raise CircuitError(f"expected a list of at least one {kind.__name__}")
    for value in values:
        if not isinstance(value, kind):
            raise CircuitError(f"expected {kind.__name__} signals, not {type(value).__name__}")
    return list(values)
