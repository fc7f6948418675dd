"""Precise-timing operators (sections 2.4 and 2.5, Appendix B). Each is exact on integers, and division rounds down.

An accumulator A holds a result as its potential. Once S has seen every input end, it charges A and the empty
neuron R at the same pace: A spikes earlier than R by what it held.
"""

from collections.abc import Sequence
from typing import Literal

from respike.models.mesquida2018 import parts
from respike.models.mesquida2018.circuit import operator
from respike.models.mesquida2018.netlist import CircuitError, whole
from respike.models.mesquida2018.parts import Terms
from respike.models.mesquida2018.signals import Guarded, Interval, Train, Wire, expect


@operator
def split(train: Train) -> Interval:
    """Two spikes on one wire, as an interval on two (Fig. 2.12).

    Parameters
    ----------
    train
        A train of one value.
    """
    if expect(Train, [train])[0].count != 1:
        raise CircuitError(f"split takes a train of one value, not {train.count}; average takes more")
    first, last = parts.alternate(train.wire, ("first", "last"), lag=1)  # the lag takes the extra tick off the gap
    return Interval(first, last, 0, train.high)


@operator
def add(values: Sequence[Interval]) -> Interval:
    """The sum (Fig. 2.13).

    Parameters
    ----------
    values
        Intervals of one circuit.
    """
    return _combine([(value, 1) for value in expect(Interval, values)])


@operator
def subtract(a: Interval, b: Interval) -> Interval:
    """a - b (Fig. 2.16).

    Parameters
    ----------
    a, b
        Intervals.
    """
    return _combine(parts.weighted([a, b], [1, -1]))


@operator
def multiply(value: Interval, weight: int, divisor: int = 1) -> Interval:
    """weight * value // divisor (Fig. 2.18).

    Parameters
    ----------
    value
        An interval.
    weight
        A whole number of either sign.
    divisor
        A whole number above 0. The quotient is rounded down.
    """
    return _combine(parts.weighted([value], [weight]), divisor)


@operator
def linear_combination(values: Sequence[Interval], weights: Sequence[int], divisor: int = 1, bias: int = 0) -> Interval:
    """(sum of weight * value + bias) // divisor, in three neurons (Fig. 2.27, with the rounding of Fig. 5.9).

    Parameters
    ----------
    values
        Intervals of one circuit.
    weights
        A whole number for each value. Write a fraction as a weight and a divisor.
    divisor
        A whole number above 0. The quotient is rounded down.
    bias
        A whole number that is added before the division.
    """
    return _combine(parts.weighted(values, weights), divisor, bias)


@operator
def naive_linear_combination(values: Sequence[Interval], weights: Sequence[int]) -> Interval:
    """The sum of weight * value, from multipliers, two adders and a subtractor (Fig. 2.26).

    Parameters
    ----------
    values
        Intervals of one circuit.
    weights
        A whole number for each value.
    """
    terms = parts.weighted(values, weights)
    plus = [multiply(value, weight) for value, weight in terms if weight >= 0]
    minus = [multiply(value, -weight) for value, weight in terms if weight < 0]
    if plus and minus:
        return subtract(add(plus), add(minus))
    return add(plus) if plus else -add(minus)


@operator
def layer(
    values: Sequence[Interval], weights: Sequence[Sequence[int]], divisor: int = 1, biases: Sequence[int] | None = None
) -> list[Interval]:
    """One linear combination for each row of weights. They share S and R (Fig. 5.6), and so their last spike.

    Parameters
    ----------
    values
        Intervals of one circuit.
    weights
        A row for each result, with a whole number for each value.
    divisor
        A whole number above 0. The quotient is rounded down.
    biases
        A whole number for each row, added before the division.
    """
    rows = [parts.weighted(values, row) for row in weights]
    if not rows or (biases is not None and len(biases) != len(rows)):
        raise CircuitError("a layer needs at least one row of weights, and one bias for each row")
    return _recall(rows, divisor, biases)


@operator
def memory(value: Interval, recall: Wire) -> Interval:
    """Hold a value until `recall` has spiked (section 2.4.5). An early recall waits for the value.

    Parameters
    ----------
    value
        An interval.
    recall
        A wire that spikes once in each case.
    """
    return _recall([parts.weighted([value], [1])], after=expect(Wire, [recall]))[0]


@operator
def synchronise(values: Sequence[Interval], on: Literal["first", "last"] = "last") -> list[Interval]:
    """The same values, with one spike in common (Fig. 2.20).

    Parameters
    ----------
    values
        Intervals of one circuit.
    on
        Whether they share their "first" or their "last" spike.
    """
    values = expect(Interval, values)
    if on == "last":
        return _recall([[(value, 1)] for value in values])
    if on == "first":
        return [-value for value in _recall([[(value, -1)] for value in values])]
    raise CircuitError(f"intervals are synchronised on 'first' or 'last', not {on!r}")


@operator
def maximum(values: Sequence[Interval]) -> Interval:
    """The largest value (Fig. 2.22). Values that share no spike are synchronised first.

    Parameters
    ----------
    values
        Intervals of one circuit.
    """
    return _largest(expect(Interval, values))


@operator
def minimum(values: Sequence[Interval]) -> Interval:
    """The smallest value: the maximum with first and last spikes exchanged (section 2.4.5).

    Parameters
    ----------
    values
        Intervals of one circuit.
    """
    return -_largest([-value for value in expect(Interval, values)])


@operator
def rectify(value: Interval) -> Interval:
    """max(value, 0): the maximum against the empty interval (Eq. 5.4).

    Parameters
    ----------
    value
        An interval.
    """
    expect(Interval, [value])
    return _largest([value, Interval(value.last, value.last, 0, 0)])


@operator
def average(train: Train) -> Interval:
    """The mean of a train's values (Fig. 2.29 and B.1). B starts A at the first spike, and S recalls it at the last.

    Parameters
    ----------
    train
        A train of any number of values. Their mean is rounded down.
    """
    wire, count = expect(Train, [train])[0].wire, train.count
    circuit = wire.circuit
    begin = circuit.neuron("B", count + 1, wire.latest + 1, charge=count)
    end = circuit.neuron("S", count + 1, wire.latest + 1)
    circuit.connect(wire, begin, 1)
    circuit.connect(wire, end, 1)
    duration = Interval(begin, end, count, count * (train.high + 1))
    return _combine([(duration, 1)], divisor=count, bias=-count)


@operator
def coincidence(a: Wire, b: Wire) -> Wire:
    """Spikes when both wires spike in one tick (Fig. B.6). Each half-charges C for one tick only.

    Parameters
    ----------
    a, b
        Wires.
    """
    a, b = expect(Wire, [a, b])
    circuit = a.circuit
    detector = circuit.neuron("C", 2, min(a.latest, b.latest) + 1)
    for wire in (a, b):
        circuit.connect(wire, detector, 1)
        circuit.connect(wire, detector, -1, delay=2)
    circuit.connect(detector, detector, 2)  # after a reset there is no charge for the inhibition to take back
    return detector


@operator
def guarded_combination(values: Sequence[Interval], weights: Sequence[int], capacity: int) -> Guarded:
    """The sum of weight * value, or the overflow flag if it passes `capacity` on the way (Fig. 2.30 and B.3).

    Parameters
    ----------
    values
        Intervals of one circuit.
    weights
        A whole number for each value.
    capacity
        The largest running sum, in elementary weights. A case that passes it reads as masked.
    """
    terms = parts.weighted(values, weights)
    threshold = whole(capacity, "the capacity", 1) + 1
    if (pace := sum(abs(weight) for _, weight in terms)) > threshold:
        raise CircuitError(f"weights that add {pace} in one tick do not fit a capacity of {capacity}")
    trough, peak = parts.swing(terms)
    synchroniser = parts.last_of((wire for value in values for wire in value.closing), "S")
    reference = parts.timer(synchroniser, threshold, "R")
    circuit = reference.circuit
    accumulator = circuit.neuron("A", threshold, reference.latest - trough, subtracts=True)
    parts.accumulate(accumulator, terms, synchroniser)
    overflow, result = parts.sort_spikes(accumulator, synchroniser, ("Ov", "T"))

    # Ov spikes each time A wraps round. The flag spikes once if it did at all, when S tops it up for one tick.
    wraps = max(peak // threshold, 1)
    flag = circuit.neuron("flag", wraps + 1, synchroniser.latest + 1)
    circuit.connect(overflow, flag, 1)
    circuit.connect(synchroniser, flag, wraps)
    circuit.connect(synchroniser, flag, -wraps, delay=2)
    circuit.connect(flag, flag, wraps)

    first, last = circuit.neuron("C1", 1, result.latest + 1), circuit.neuron("C2", 1, reference.latest + 2)
    circuit.connect(result, first, 1)
    circuit.connect(reference, last, 1, delay=2)
    circuit.connect(flag, first, -1)
    circuit.connect(flag, last, -1)
    return Guarded(Interval(first, last, trough, capacity), flag)


class Register:
    """A value that is kept from one case to the next, and starts at zero. `value` is what the last case stored."""

    def __init__(self, clock: Wire, low: int, high: int) -> None:
        low, high = min(low, 0), max(high, 0)
        with clock.circuit.block("register"):
            reference = parts.timer(clock, high + 1, "R")
            accumulator = clock.circuit.neuron("A", high + 1, reference.latest - low)
        parts.accumulate(accumulator, [], clock)
        self.value = Interval(accumulator, reference, low, high)
        self._stored = False

    def store(self, value: Interval) -> None:
        held, (value,) = self.value, expect(Interval, [value])
        if self._stored:
            raise CircuitError("a register stores one value in each case")
        if value.low < held.low or value.high > held.high:
            raise CircuitError(f"{value.low} to {value.high} does not fit a register of {held.low} to {held.high}")
        # A neuron cannot load while it is recalled, so a copy (Fig. 5.14) waits for the old value to leave.
        with held.first.circuit.block("copy"):
            (copy,) = _recall([[(value, 1)]], after=held.closing)
        parts.accumulate(held.first, [(copy, 1)])
        self._stored = True


@operator
def previous(value: Interval) -> Interval:
    """The value of the case before, and zero in the first case.

    Parameters
    ----------
    value
        An interval.
    """
    register = Register(expect(Interval, [value])[0].first.circuit.case_start(), value.low, value.high)
    register.store(value)
    return register.value


def _combine(terms: Terms, divisor: int = 1, bias: int = 0) -> Interval:
    return _recall([terms], divisor, [bias])[0]


def _recall(
    rows: Sequence[Terms], divisor: int = 1, biases: Sequence[int] | None = None, after: Sequence[Wire] = ()
) -> list[Interval]:
    """One accumulator for each row, all read against one R once their inputs and `after` have spiked."""
    divisor = whole(divisor, "the divisor", 1)
    biases = [0] * len(rows) if biases is None else [whole(bias, "a bias") for bias in biases]
    closing = dict.fromkeys([*(wire for row in rows for value, _ in row for wire in value.closing), *after])
    start = parts.last_of(closing, "S") if len(closing) > 1 else next(iter(closing))  # one input needs no S
    return parts.recall(start, rows, [divisor] * len(rows), biases)


def _largest(values: Sequence[Interval]) -> Interval:
    low, high = max(value.low for value in values), max(value.high for value in values)
    if len({value.last for value in values}) == 1:
        first = parts.first_of((value.first for value in values), "M")
        return Interval(first, parts.last_of([values[0].last], "relay"), low, high)
    if len({value.first for value in values}) > 1:
        values = synchronise(values, on="first")
    first = parts.last_of([values[0].first], "relay")
    return Interval(first, parts.last_of((value.last for value in values), "M"), low, high)
