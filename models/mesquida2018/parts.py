"""The few neurons from which every operator is made. Each is back at rest once it has done its work."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from respike.models.mesquida2018.netlist import CircuitError, whole
from respike.models.mesquida2018.signals import Interval, Wire, expect

Terms = Sequence[tuple[Interval, int]]  # intervals, each with its weight


def whole_weights(weights: Iterable[int], count: int) -> list[int]:
    checked = [whole(weight, "a weight") for weight in weights]
    if len(checked) != count:
        raise CircuitError(f"{count} inputs need {count} weights, not {len(checked)}")
    return checked


def weighted(values: Sequence[Interval], weights: Sequence[int]) -> Terms:
    values = expect(Interval, values)
    return list(zip(values, whole_weights(weights, len(values)), strict=True))


def last_of(wires: Iterable[Wire], name: str) -> Wire:
    """Spikes one tick after the last of the wires has: the neurons S and M."""
    distinct = list(dict.fromkeys(wires))
    circuit = distinct[0].circuit
    neuron = circuit.neuron(name, len(distinct), max(wire.latest for wire in distinct) + 1)
    circuit.connect_all(dict.fromkeys(distinct, 1), neuron)
    return neuron


def first_of(wires: Iterable[Wire], name: str) -> Wire:
    """Spikes one tick after the first of the wires, and inhibits itself by as much as the rest bring (Fig. 5.5)."""
    distinct = list(dict.fromkeys(wires))
    circuit = distinct[0].circuit
    # A reset to zero would forget the spikes that arrive together with the first.
    neuron = circuit.neuron(name, 1, min(wire.latest for wire in distinct) + 1, subtracts=True)
    circuit.connect_all(dict.fromkeys(distinct, 1), neuron)
    circuit.connect(neuron, neuron, 1 - len(distinct))
    return neuron


def alternate(wire: Wire, names: tuple[str, str], lag: int = 0) -> tuple[Wire, Wire]:
    """The odd and the even spikes of a wire (Fig. 2.10). The odd ones come `lag` ticks later."""
    circuit = wire.circuit
    odd = circuit.neuron(names[0], 2, wire.latest + 1 + lag, charge=1)
    even = circuit.neuron(names[1], 2, wire.latest + 1)
    circuit.connect(wire, odd, 1, delay=1 + lag)
    circuit.connect(wire, even, 1)
    return odd, even


def timer(start: Wire, ticks: int, name: str, step: int = 1) -> Wire:
    """Spikes `ticks` after `start`: the neuron R."""
    neuron = start.circuit.neuron(name, ticks * step, start.latest + ticks)
    start.circuit.connect(start, neuron, step, linear=True)
    return neuron


def span(terms: Terms) -> tuple[int, int]:
    """The bounds of a weighted sum."""
    lows, highs = _ends(terms)
    return sum(lows), sum(highs)


def swing(terms: Terms) -> tuple[int, int]:
    """The bounds of a weighted sum while it is accumulated, in whatever order its terms arrive."""
    lows, highs = _ends(terms)
    trough, peak = sum([low for low in lows if low < 0]), sum([high for high in highs if high > 0])
    return whole(trough, "the lowest potential of a sum"), whole(peak, "the highest potential of a sum")


def _ends(terms: Terms) -> tuple[list[int], list[int]]:
    """The least and the most that each term can be."""
    return (
        [weight * (value.low if weight > 0 else value.high) for value, weight in terms],
        [weight * (value.high if weight > 0 else value.low) for value, weight in terms],
    )


def accumulate(neuron: Wire, terms: Terms, recall: Wire | None = None, step: int = 1) -> None:
    """Charge a neuron at each weight for as long as its interval lasts, then at `step` from `recall` on."""
    levels: defaultdict[Wire, int] = defaultdict(int)
    for value, weight in terms:
        levels[value.first] += weight
        levels[value.last] -= weight
    if recall is not None:
        levels[recall] += step
    neuron.circuit.connect_all(levels, neuron, linear=True)


def recall(
    start: Wire, rows: Sequence[Terms], divisors: Sequence[int], biases: Sequence[int], ceiling: int | None = None
) -> list[Interval]:
    """An accumulator A for each row, all read against one R. Every input must have ended when `start` spikes.

    With a `ceiling`, `start` also lifts each A so near its threshold that any larger result spikes at once.
    """
    # The threshold is above any partial sum, and a multiple of the divisor so that the result is rounded down.
    sums = list(zip(rows, divisors, biases, strict=True))
    steps = max(0, *((swing(row)[1] + bias) // divisor for row, divisor, bias in sums)) + 1
    ticks = steps if ceiling is None else min(steps, ceiling + 1)
    reference = timer(start, ticks, "R", step=divisors[0])
    results = []
    for number, (row, divisor, bias) in enumerate(sums, start=1):
        low, high = (min((end + bias) // divisor, ticks - 1) for end in span(row))
        name = "A" if len(rows) == 1 else f"A{number}"
        accumulator = start.circuit.neuron(name, steps * divisor - bias, reference.latest - low)
        accumulate(accumulator, row, start, step=divisor)
        start.circuit.connect(start, accumulator, (steps - ticks) * divisor)
        results.append(Interval(accumulator, reference, low, high))
    return results


def sort_spikes(accumulator: Wire, recall: Wire, names: tuple[str, str]) -> tuple[Wire, Wire]:
    """Tell an accumulator's spikes before `recall` from its one spike after it (Fig. B.8), a tick later each.

    The accumulator resets by Eq. 2.43 and would charge for ever, so the second neuron also brings it to rest.
    """
    circuit = accumulator.circuit
    early = circuit.neuron(names[0], 1, recall.latest)
    circuit.connect(accumulator, early, 1)
    circuit.connect(recall, early, -1)

    # A stimulation followed by an inhibition (section 3.3.2). The last one comes after the reset, so rest is at -1.
    late = circuit.neuron(names[1], 1, accumulator.latest + 1, charge=-1)
    circuit.connect(accumulator, late, 1)
    circuit.connect(accumulator, late, -1, delay=2)
    circuit.connect(recall, late, 1)

    circuit.connect(late, accumulator, -1, linear=True)
    circuit.connect(late, accumulator, -1)
    return early, late
