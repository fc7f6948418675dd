"""Wide results from short intervals, with a carry from word to word (section 2.5.4 and Appendix B.3)."""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil

from respike.models.mesquida2018 import parts, timing
from respike.models.mesquida2018.circuit import operator
from respike.models.mesquida2018.netlist import CircuitError
from respike.models.mesquida2018.parts import Terms
from respike.models.mesquida2018.signals import Interval, Wire, Words, expect

Columns = defaultdict[int, list[tuple[Interval, int]]]  # the partial products of Eq. 2.42, by word

_ONE_CARRY = 2  # ticks from an accumulator, through its neuron Ca, to the next


@operator
def linear_combination(values: Sequence[Words], weights: Sequence[int]) -> Words:
    """The sum of weight * value, in as many words as it needs (Fig. 2.31).

    With any negative weight or value, one set of accumulators takes the positive products, another takes the
    negative ones, and a third subtracts the two word by word.

    Parameters
    ----------
    values
        Inputs made by `Circuit.words`, or results of this operator, with words of one size.
    weights
        A whole number of either sign for each value.
    """
    values = expect(Words, values)
    weights = parts.whole_weights(weights, len(values))
    bits, base = values[0].bits, 2 ** values[0].bits
    if any(value.bits != bits for value in values):
        raise CircuitError("the inputs of a multi-word combination must have words of one size")

    sides: dict[int, Columns] = {1: defaultdict(list), -1: defaultdict(list)}
    for value, weight in zip(values, weights, strict=True):
        for place, word in enumerate(value.words):
            for sign, magnitude in _magnitudes(word):
                for shift, digit in enumerate(_digits(abs(weight), base)):
                    sides[sign if weight >= 0 else -sign][place + shift].append((magnitude, digit))
    largest = max(sum(parts.span(terms)[1] * base**place for place, terms in side.items()) for side in sides.values())
    if largest >= 2**62:
        raise CircuitError(f"the result needs {largest.bit_length()} bits, and at most 62 can be read back")
    count = max(len(_digits(largest, base)), *(place + 1 for side in sides.values() for place in side))

    circuit = values[0].wires[0].circuit
    if not sides[-1]:
        return Words(_carry([sides[1][place] for place in range(count)], base, [0] * count), bits)
    differences: list[list[tuple[Interval, int]]] = [[] for _ in range(count)]
    for sign, name in ((1, "positive"), (-1, "negative")):
        if sides[sign]:
            with circuit.block(name):
                words = _carry([sides[sign][place] for place in range(count)], base, [0] * count)
            for terms, word in zip(differences, words, strict=True):
                terms.append((word, sign))
    # Each word borrows from the next in advance, and carries the loan back if it had no need of it.
    loans = [(base if place < count - 1 else 0) - (place > 0) for place in range(count)]
    with circuit.block("difference"):
        return Words(_carry(differences, base, loans, lowest=-base), bits)


def _digits(number: int, base: int) -> list[int]:
    return [number] if number < base else [number % base, *_digits(number // base, base)]


def _magnitudes(word: Interval) -> list[tuple[int, Interval]]:
    return [(1, word)] if word.low >= 0 else [(1, timing.rectify(word)), (-1, timing.rectify(-word))]


def _carry(columns: Sequence[Terms], base: int, offsets: Sequence[int], lowest: int = 0) -> tuple[Interval, ...]:
    """Each column's sum and offset as one word, with the excess carried up. The top word is at least `lowest`."""
    synchroniser = parts.last_of((wire for terms in columns for value, _ in terms for wire in value.closing), "S")
    circuit = synchroniser.circuit
    # S itself recalls, as in Fig. 2.31, unless a carry could still be on its way when its spike arrives.
    settling = _settling(columns[:-1], base)
    recall = parts.timer(synchroniser, settling, "W") if settling > _ONE_CARRY or any(offsets) else synchroniser
    reference = parts.timer(recall, base + 1, "R")  # one tick more, for the tick that T takes

    words = []
    carry: Wire | None = None
    for place, (terms, offset) in enumerate(zip(columns, offsets, strict=True)):
        top = place == len(columns) - 1
        if top:
            accumulator = circuit.neuron("P", base + 1, reference.latest - lowest)
        else:
            accumulator = circuit.neuron(f"A{place}", base, reference.latest - 1, subtracts=True)
        parts.accumulate(accumulator, terms, recall)
        circuit.connect(synchroniser, accumulator, offset)
        if carry is not None:
            circuit.connect(carry, accumulator, 1)
        if top:
            words.append(Interval(accumulator, reference, lowest, base - 1))
        else:
            carry, result = parts.sort_spikes(accumulator, recall, (f"Ca{place}", f"T{place}"))
            words.append(Interval(result, reference, 0, base - 1))
    return tuple(words)


def _settling(columns: Sequence[Terms], base: int) -> int:
    """Ticks after S by which the last carry has left. A neuron sheds one carry a tick, and may charge faster."""
    last_carry, carries = -1, 0
    for terms in columns:
        total = parts.swing(terms)[1] + carries
        pace = sum(max(weight, 0) for _, weight in terms) + 1
        backlog = total * max(pace - base, 0) / pace
        last_carry = max(1 + ceil(backlog / (base - 1)), last_carry + 2)
        carries = total // base
    return max(last_carry + 1, 1)
