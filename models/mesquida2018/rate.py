"""Rate-coded operators (sections 2.3 and 2.5.1). Sums are exact; products and differences are off by a few spikes."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

from respike.models.mesquida2018 import parts
from respike.models.mesquida2018.circuit import operator
from respike.models.mesquida2018.netlist import CircuitError, whole
from respike.models.mesquida2018.signals import Rate, expect


@operator
def add(values: Sequence[Rate]) -> Rate:
    """The sum (Fig. 2.6).

    Parameters
    ----------
    values
        Unsigned rates with one window.
    """
    return _merge(_unsigned(values), [], states=1)


@operator
def subtract(a: Rate, b: Rate, states: int) -> Rate:
    """a - b, on a positive and a negative wire. One spike stands for `states` of the inputs' (Fig. 2.8).

    Parameters
    ----------
    a, b
        Unsigned rates with one window.
    states
        How many more spikes on one side than on the other make one output spike.
    """
    a, b = _unsigned([a, b])
    return _merge([a], [b], states)


@operator
def split(value: Rate) -> tuple[Rate, Rate]:
    """The odd and the even spikes, each half of the value (Fig. 2.10).

    Parameters
    ----------
    value
        An unsigned rate.
    """
    odd, even = parts.alternate(_unsigned([value])[0].plus, ("odd", "even"))
    return replace(value, plus=odd, high=ceil(value.high / 2)), replace(value, plus=even, high=value.high // 2)


@operator
def multiply(value: Rate, weight: int, divisor: int = 1) -> Rate:
    """weight * value / divisor, from one splitter for each bit of the weight (Fig. 2.11, Eq. 2.31 and 2.32).

    Parameters
    ----------
    value
        An unsigned rate.
    weight
        A whole number above 0.
    divisor
        A whole number above 0. It only scales what a spike is worth.
    """
    weight = whole(weight, "the weight of a rate multiplier", 1)
    product = _merge(_shares(value, weight, weight.bit_length()), [], states=1)
    return _scaled(product, weight.bit_length(), divisor)


@operator
def linear_combination(values: Sequence[Rate], weights: Sequence[int], states: int, divisor: int = 1) -> Rate:
    """The sum of weight * value / divisor, with every splitter wired straight to the subtractor (Fig. 2.25).

    Parameters
    ----------
    values
        Unsigned rates with one window.
    weights
        A whole number of either sign for each value.
    states
        How many more spikes on one side than on the other make one output spike.
    divisor
        A whole number above 0. It only scales what a spike is worth.
    """
    plus, minus, bits = _products(values, weights)
    total = _merge(
        [share for shares in plus for share in shares], [share for shares in minus for share in shares], states
    )
    return _scaled(total, bits, divisor)


@operator
def naive_linear_combination(values: Sequence[Rate], weights: Sequence[int], states: int, divisor: int = 1) -> Rate:
    """The same from whole multipliers, two adders and a subtractor (Fig. 2.24).

    Parameters
    ----------
    values
        Unsigned rates with one window.
    weights
        A whole number of either sign for each value.
    states
        How many more spikes on one side than on the other make one output spike.
    divisor
        A whole number above 0. It only scales what a spike is worth.
    """
    *sides, bits = _products(values, weights)
    plus, minus = ([add([add(shares) for shares in side])] if side else [] for side in sides)
    return _scaled(_merge(plus, minus, states), bits, divisor)


def _unsigned(values: Sequence[Rate]) -> list[Rate]:
    values = expect(Rate, values)
    if any(value.minus is not None for value in values):
        raise CircuitError("a signed rate has two wires, and can only be an output")
    if len({(value.unit, value.window) for value in values}) > 1:
        raise CircuitError("rates can be combined only if they have the same window, and the same value for a spike")
    return values


def _shares(value: Rate, weight: int, bits: int) -> list[Rate]:
    """The trains, of 1/2, 1/4, ... of the spikes, that add up to weight / 2**bits of them."""
    shares = []
    for bit in reversed(range(bits)):
        share, value = split(value)
        if weight >> bit & 1:
            shares.append(share)
    return shares


def _products(values: Sequence[Rate], weights: Sequence[int]) -> tuple[list[list[Rate]], list[list[Rate]], int]:
    """The shares of the positive terms and of the negative ones, and the bits of the largest weight."""
    values = _unsigned(values)
    terms = list(zip(values, parts.whole_weights(weights, len(values)), strict=True))
    bits = max(abs(weight).bit_length() for _, weight in terms)
    if not bits:
        raise CircuitError("a rate-coded combination needs a weight that is not zero")
    plus = [_shares(value, weight, bits) for value, weight in terms if weight > 0]
    return plus, [_shares(value, -weight, bits) for value, weight in terms if weight < 0], bits


def _scaled(value: Rate, bits: int, divisor: int) -> Rate:
    return replace(value, unit=value.unit * Fraction(2**bits, whole(divisor, "the divisor", 1)))


def _merge(plus: Sequence[Rate], minus: Sequence[Rate], states: int) -> Rate:
    """One neuron that spikes for every `states` more spikes on one side than on the other."""
    states = whole(states, "the number of states", 1)
    values = [*plus, *minus]
    window, circuit = values[0].window, values[0].plus.circuit
    high = ceil(max(sum(value.high for value in side) for side in (plus, minus)) / states)
    if high > window:
        raise CircuitError(f"up to {high} spikes do not fit a window of {window} ticks")
    # Spikes that arrive together leave one by one (Eq. 2.43). A reset to zero would lose them.
    latest = max(value.plus.latest for value in values) + 1 + high
    neuron = circuit.neuron("sum", states, latest, subtracts=True, bipolar=bool(minus))
    for side, weight in ((plus, 1), (minus, -1)):
        for value in side:
            circuit.connect(value.plus, neuron, weight)
    return Rate(neuron, replace(neuron, negative=True) if minus else None, high, window, values[0].unit * states)
