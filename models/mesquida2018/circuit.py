"""Composition (section 2.2.4): a circuit has named ports, and operators that nest inside it."""

import struct
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from respike.models.mesquida2018.netlist import ROW, CircuitError, Netlist, Neuron, PackedSynapses, whole
from respike.models.mesquida2018.signals import Interval, Rate, Signal, Train, Wire, Words

Ports = ParamSpec("Ports")
Outputs = TypeVar("Outputs")

_pack = struct.Struct("=iii?i?").pack  # the bytes of a `ROW`


class Circuit:
    """A network under construction, with named inputs and outputs.

    It computes one case, a value on each input, every `period` ticks. Operators add its neurons.

    Examples
    --------
    >>> circuit = Circuit()
    >>> circuit.output("y", timing.add([circuit.input("a", 0, 15), circuit.input("b", 0, 15)]))
    """

    def __init__(self) -> None:
        self.inputs: dict[str, Signal] = {}
        self.outputs: dict[str, Signal] = {}
        self.clock: Wire | None = None
        self._neurons: list[Neuron] = []
        self._places: dict[str, int] = {}  # in that list, by name
        self._channels: set[str] = set()
        self._synapses = bytearray()
        self._netlist: Netlist | None = None  # kept until the circuit changes
        self._path = ""
        self._blocks: Counter[str] = Counter()
        self._last_event = 0

    def input(self, name: str, low: int, high: int, start: int = 0) -> Interval:
        """Add an input that is an interval: two wires, whose spikes are its value apart.

        Parameters
        ----------
        name
            The key of its values in the inputs of a run.
        low, high
            The bounds of its value, in ticks. A negative value reverses the two spikes.
        start
            The tick of each case at which the earlier spike comes.
        """
        return self._port(name, self._interval(name, low, high, start))

    def train(self, name: str, high: int, count: int = 1) -> Train:
        """Add an input of several values, as consecutive gaps between the spikes of one wire.

        Parameters
        ----------
        name
            The key of its values in the inputs of a run.
        high
            The largest value, in ticks. The smallest is 0, and a gap lasts its value plus one tick.
        count
            How many values each case has.
        """
        high, count = whole(high, f"the top of {name!r}", 0), whole(count, f"the count of {name!r}", 1)
        return self._port(name, Train(self._channel(name, count * (high + 1)), count, high))

    def trigger(self, name: str, latest: int) -> Wire:
        """Add an input of one spike, whose value is its tick.

        Parameters
        ----------
        name
            The key of its values in the inputs of a run.
        latest
            The last tick of a case at which it may come.
        """
        return self._port(name, self._channel(name, latest))

    def words(self, name: str, bits: int, count: int, signed: bool = False) -> Words:
        """Add an input that is a wide integer, as an interval for each word (Eq. 2.41).

        Parameters
        ----------
        name
            The key of its values in the inputs of a run.
        bits
            Of each word, from 1 to 16.
        count
            How many words there are. Together they have at most 62 bits.
        signed
            Let the highest word be negative.
        """
        bits = whole(bits, f"the bits of {name!r}", 1, 16)
        count = whole(count, f"the word count of {name!r}", 1, 62 // bits)
        lows = [0] * (count - 1) + [-(2**bits) if signed else 0]
        words = (self._interval(f"{name}[{place}]", low, 2**bits - 1, 0) for place, low in enumerate(lows))
        return self._port(name, Words(tuple(words), bits))

    def rate(self, name: str, high: int, window: int) -> Rate:
        """Add a rate-coded input, which has as many spikes as its value.

        Parameters
        ----------
        name
            The key of its values in the inputs of a run.
        high
            The largest value, in spikes.
        window
            The ticks over which the spikes are spread; at least `high`.
        """
        high = whole(high, f"the top of {name!r}", 1)
        window = whole(window, f"the window of {name!r}", high)
        return self._port(name, Rate(self._channel(name, window - 1), None, high, window))

    def output(self, name: str, signal: Signal) -> None:
        """Name a result.

        Parameters
        ----------
        name
            The key under which a result gives its values.
        signal
            What an operator returned. A lone wire reads as its number of spikes.
        """
        if name in self.outputs:
            raise CircuitError(f"there is already an output called {name!r}")
        if not isinstance(signal, Signal) or isinstance(signal, Train):
            raise CircuitError(f"output {name!r} must be the result of one operator, not a {type(signal).__name__}")
        self._own(*signal.wires)
        self.outputs[name] = signal

    def case_start(self) -> Wire:
        """A spike at tick 0 of every case. A circuit that uses it takes its cases in order, as samples in time."""
        if self.clock is None:
            path, self._path = self._path, ""  # one clock serves every block
            self.clock = self._channel("(clock)", 0)
            self._path = path
        return self.clock

    @contextmanager
    def block(self, name: str) -> Iterator[None]:
        """Add a level to the neurons' names, for the length of a ``with`` statement.

        Parameters
        ----------
        name
            Neurons made inside are called ``name/...``. A name that is used again gets a number.
        """
        outer, path = self._path, self._path + name
        self._blocks[path] += 1
        self._path = f"{path}/" if self._blocks[path] == 1 else f"{path}#{self._blocks[path]}/"
        try:
            yield
        finally:
            self._path = outer

    def neuron(
        self, name: str, threshold: int, latest: int, charge: int = 0, subtracts: bool = False, bipolar: bool = False
    ) -> Wire:
        """A new neuron, which the caller promises is silent after tick `latest` of each case."""
        name = self._path + name
        if name in self._places:
            raise CircuitError(f"there is already a neuron or an input called {name!r}")
        threshold = whole(threshold, f"the threshold of {name!r}", 1)
        charge = whole(charge, f"the charge of {name!r}", high=threshold - 1)
        latest = whole(latest, f"the latest tick of {name!r}", 0)
        self._places[name] = len(self._neurons)
        self._neurons.append(Neuron(name, threshold, charge, subtracts, bipolar))
        self._last_event, self._netlist = max(self._last_event, latest), None
        return Wire(self, name, latest)

    def connect(self, source: Wire, target: Wire, weight: int, linear: bool = False, delay: int = 1) -> None:
        """A new synapse. One pair of neurons can have many. A weight of zero makes none."""
        self.connect_all({source: weight}, target, linear, delay)

    def connect_all(self, weights: Mapping[Wire, int], target: Wire, linear: bool = False, delay: int = 1) -> None:
        """A new synapse from each wire, with its weight."""
        self._own(*weights, target)
        if target.neuron in self._channels:
            raise CircuitError(f"{target.neuron!r} is an input, and cannot receive a synapse")
        places, place, delay = self._places, self._places[target.neuron], whole(delay, "a delay", 1)
        for source, weight in weights.items():
            if weight := whole(weight, "a weight"):
                row = _pack(places[source.neuron], place, weight, linear, source.lag + delay, source.negative)
                self._synapses += row
                if source.latest + delay > self._last_event:
                    self._last_event = source.latest + delay
        self._netlist = None

    @property
    def period(self) -> int:
        """Ticks in which the slowest case ends, with one idle tick to show that it has."""
        return self._last_event + 2

    def still_active(self) -> CircuitError:
        """The error for a run in which a neuron broke its promise to be silent."""
        return CircuitError(f"the circuit was still active at the end of its period of {self.period} ticks")

    def netlist(self) -> Netlist:
        """The flat circuit, with its `neurons` and `synapses`. The input channels come first among the neurons."""
        if self._netlist is None:
            order = np.argsort([neuron.name not in self._channels for neuron in self._neurons], kind="stable")
            neurons, table = tuple(self._neurons[place] for place in order), np.frombuffer(self._synapses, ROW).copy()
            new_places = np.argsort(order).astype(np.int32)
            for end in ("source", "target"):
                table[end] = new_places[table[end]]
            synapses = PackedSynapses([neuron.name for neuron in neurons], table)
            self._netlist = Netlist(neurons, synapses, len(self._channels))
        return self._netlist

    def _channel(self, name: str, latest: int) -> Wire:
        wire = self.neuron(name, 1, latest)
        self._channels.add(wire.neuron)
        return wire

    def _interval(self, name: str, low: int, high: int, start: int) -> Interval:
        low, start = whole(low, f"the bottom of {name!r}"), whole(start, f"the start of {name!r}", 0)
        high = whole(high, f"the top of {name!r}", low)
        first, last = self._channel(f"{name}+", start + max(-low, 0)), self._channel(f"{name}-", start + max(high, 0))
        return Interval(first, last, low, high)

    def _port(self, name: str, signal: Any) -> Any:
        if name in self.inputs:
            raise CircuitError(f"there is already an input called {name!r}")
        self.inputs[name] = signal
        return signal

    def _own(self, *wires: Wire) -> None:
        for wire in wires:
            if wire.circuit is not self:
                raise CircuitError("a signal of one circuit cannot be used in another")


def operator(function: Callable[Ports, Outputs]) -> Callable[Ports, Outputs]:
    """Make a function of signals an operator: its parameters are its ports, and its neurons form one block.

    Parameters
    ----------
    function
        Takes at least one signal, or a list of them, and may call other operators.
    """

    @wraps(function)
    def placed(*arguments: Ports.args, **keywords: Ports.kwargs) -> Outputs:
        signal = next(_signals([*arguments, *keywords.values()]), None)
        if signal is None:
            raise CircuitError(f"{function.__name__} needs at least one signal of a circuit")
        with signal.wires[0].circuit.block(function.__name__):
            return function(*arguments, **keywords)

    return placed


def _signals(argument: Any) -> Iterator[Signal]:
    if isinstance(argument, Signal):
        yield argument
    elif isinstance(argument, list | tuple):
        for item in argument:
            yield from _signals(item)
