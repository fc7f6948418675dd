"""Simple recurrence (Eq. 5.6, Fig. 5.14 and 5.15): h[t] = clip((W x[t] + U h[t-1] + b) // divisor, 0, high).

An accumulator cannot load while it is recalled, so each unit keeps its result in a copy neuron for the next step.
"""

from collections.abc import Sequence

from respike.models.mesquida2018 import parts
from respike.models.mesquida2018.circuit import operator
from respike.models.mesquida2018.netlist import CircuitError, whole
from respike.models.mesquida2018.parts import Terms
from respike.models.mesquida2018.signals import Interval, Wire, expect

Matrix = Sequence[Sequence[int]]  # a row for each unit


@operator
def layer(
    values: Sequence[Interval],
    weights: Matrix,
    recurrent: Matrix,
    divisor: int = 1,
    biases: Sequence[int] | None = None,
    high: int = 255,
    clear: Interval | None = None,
) -> list[Interval]:
    """A recurrent layer for which each case is a step. In a step where `clear` is 1, it gives and keeps zeros.

    Parameters
    ----------
    values
        The step's inputs, as intervals.
    weights
        A row for each unit, with a whole number for each input.
    recurrent
        A row for each unit, with a whole number for each unit's output of the step before.
    divisor
        A whole number above 0. The quotient is rounded down.
    biases
        A whole number for each unit, added before the division.
    high
        The largest output, in ticks. A larger one saturates.
    clear
        An interval of 0 or 1.
    """
    values = expect(Interval, values)
    held = copies(values[0].first.circuit.case_start(), len(weights), high)
    waited_for = [*values, *held, *([clear] if clear else [])]
    recall = parts.last_of((wire for value in waited_for for wire in value.closing), "S")
    return units(values, weights, held, recurrent, recall, divisor, biases, clear)


def copies(recall: Wire, count: int, high: int) -> list[Interval]:
    """What the copy neurons C hold, as intervals with one last spike, once `recall` has spiked (Fig. 5.14)."""
    high = whole(high, "the highest output", 1)
    reference = parts.timer(recall, high + 1, "R")
    held = []
    for number in range(1, whole(count, "the number of units", 1) + 1):
        copy = recall.circuit.neuron(f"C{number}", high + 1, reference.latest)
        parts.accumulate(copy, [], recall)
        held.append(Interval(copy, reference, 0, high))
    return held


def units(
    values: Sequence[Interval],
    weights: Matrix,
    held: Sequence[Interval],
    recurrent: Matrix,
    recall: Wire,
    divisor: int,
    biases: Sequence[int] | None,
    clear: Interval | None = None,
) -> list[Interval]:
    """The units of Fig. 5.15, which load their results into `held`. All intervals must end before `recall` spikes."""
    if len(recurrent) != len(held):
        raise CircuitError(f"{len(held)} units need {len(held)} rows of recurrent weights, not {len(recurrent)}")
    rows = [
        [*parts.weighted(values, own), *parts.weighted(held, others)]
        for own, others in zip(weights, recurrent, strict=True)
    ]
    results = clipped(rows, recall, divisor, biases, held[0].high, clear)
    for copy, result in zip(held, results, strict=True):
        parts.accumulate(copy.first, [(result, 1)])
    return results


def clipped(
    rows: Sequence[Terms],
    recall: Wire,
    divisor: int,
    biases: Sequence[int] | None,
    high: int,
    clear: Interval | None = None,
) -> list[Interval]:
    """clip((sum + bias) // divisor, 0, high) for each row, within `high` + 3 ticks of `recall`, whatever the sum.

    The threshold of A is above every partial sum. The recall lifts A to `high` + 1 steps below it, so a larger sum
    spikes at once, and saturates. If A has not spiked when a result of 0 is due, the unit's neuron Z ("0" in the
    figure) spikes in its place and empties it. P passes on whichever came first.
    """
    circuit, divisor = recall.circuit, whole(divisor, "the divisor", 1)
    if biases is not None and len(biases) != len(rows):
        raise CircuitError(f"{len(rows)} units need {len(rows)} biases, not {len(biases)}")
    offsets = [0] * len(rows) if biases is None else [whole(bias, "a bias") for bias in biases]
    due = parts.timer(recall, high, "due")  # with a result of 1
    end = parts.timer(due, 2, "end")
    results = []
    for number, (row, bias) in enumerate(zip(rows, offsets, strict=True), start=1):
        trough, peak = parts.swing(row)
        if clear is not None:
            weight = -max(peak + bias, 0)
            row, trough = [*row, (clear, weight)], trough + weight * clear.high
        lift = max(peak + 1, (high + 1) * divisor)
        accumulator = circuit.neuron(f"A{number}", lift, due.latest + 2)
        zero = circuit.neuron(f"Z{number}", 1, due.latest + 1)
        first = circuit.neuron(f"P{number}", 1, end.latest)

        parts.accumulate(accumulator, row, recall, step=divisor)
        circuit.connect(recall, accumulator, lift - (high + 1) * divisor + bias)
        circuit.connect(due, accumulator, -divisor)  # A waits for a tick, so that it cannot spike together with Z
        circuit.connect(due, accumulator, divisor, delay=2)

        circuit.connect(accumulator, zero, -1)
        circuit.connect(due, zero, 1)
        circuit.connect(zero, accumulator, max(-trough - bias, 1))

        circuit.connect(accumulator, first, 1)
        circuit.connect(zero, first, 1)
        circuit.connect(zero, first, -1, delay=2)  # these two cancel the spike that Z forces from A
        circuit.connect(zero, zero, 1, delay=2)
        results.append(Interval(first, end, 0, high))
    return results
