"""Precise-timing operators against plain integers."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from respike.experiments.mesquida2018 import simulate
from respike.experiments.mesquida2018.simulation import stimulate
from respike.models.mesquida2018 import Circuit, CircuitError, multiword, timing
from respike.models.mesquida2018.coding import Stimulus, encode

UNSIGNED, SIGNED = (0, 15), (-8, 7)


def grid(*ranges):
    """Every combination, shuffled so that a reused copy meets unlike cases in a row."""
    cases = np.array(list(product(*(range(low, high + 1) for low, high in ranges))))
    return np.random.default_rng(0).permutation(cases).T


def check(circuit, inputs, expected, copies=None):
    """Each named signal has its expected values, and every neuron ends where it began."""
    for name, (signal, _) in expected.items():
        circuit.output(name, signal)
    result = simulate(circuit, inputs, copies=copies, trace=True)
    for name, (_, values) in expected.items():
        np.testing.assert_array_equal(result[name], values, err_msg=name)
    assert_at_rest(result)
    return result


def assert_at_rest(result):
    charges = np.array([neuron.charge for neuron in result.netlist.neurons])
    assert (result.potentials[:, :, -1] == charges).all()


def two_input_operators(x, y, a, b):
    on_first, on_last = timing.synchronise([x, y], on="first"), timing.synchronise([x, y])
    return {
        "add": (timing.add([x, y]), a + b),
        "twice": (timing.add([x, x]), 2 * a),
        "subtract": (timing.subtract(x, y), a - b),
        "maximum": (timing.maximum([x, y]), np.maximum(a, b)),
        "minimum": (timing.minimum([x, y]), np.minimum(a, b)),
        "maximum on last": (timing.maximum(on_last), np.maximum(a, b)),
        "minimum on first": (timing.minimum(on_first), np.minimum(a, b)),
        "x on first": (on_first[0], a),
        "y on first": (on_first[1], b),
        "x on last": (on_last[0], a),
        "y on last": (on_last[1], b),
        "compact": (timing.linear_combination([x, y], [3, -2]), 3 * a - 2 * b),
        "rounded": (timing.linear_combination([x, y], [-5, 7], divisor=4, bias=-9), (7 * b - 5 * a - 9) // 4),
        "naive": (timing.naive_linear_combination([x, y], [3, -2]), 3 * a - 2 * b),
        "naive negative": (timing.naive_linear_combination([x, y], [-1, -2]), -a - 2 * b),
        "rectified": (timing.rectify(timing.subtract(x, y)), np.maximum(a - b, 0)),
    }


@pytest.mark.parametrize("bounds", [UNSIGNED, SIGNED])
@pytest.mark.parametrize("start", [0, 6, 20])
def test_two_input_operators_equal_integer_arithmetic_on_every_4_bit_pair(bounds, start):
    circuit, (a, b) = Circuit(), grid(bounds, bounds)
    x, y = circuit.input("x", *bounds), circuit.input("y", *bounds, start=start)
    check(circuit, {"x": a, "y": b}, two_input_operators(x, y, a, b), copies=128)


@pytest.mark.parametrize("bounds", [UNSIGNED, SIGNED])
def test_multiplication_is_exact_for_every_4_bit_value_and_5_bit_weight(bounds):
    circuit, (a,) = Circuit(), grid(bounds)
    x = circuit.input("x", *bounds)
    products = {f"{w}/{d}": (timing.multiply(x, w, d), w * a // d) for w in range(-16, 16) for d in (1, 3, 16)}
    check(circuit, {"x": a}, products, copies=8)


def test_synchronised_values_share_a_spike():
    circuit = Circuit()
    values = [circuit.input(name, 0, 15, start=start) for name, start in (("x", 0), ("y", 9))]
    assert len({value.last for value in timing.synchronise(values)}) == 1
    assert len({value.first for value in timing.synchronise(values, on="first")}) == 1


def test_split_and_average_recover_the_values_of_a_train():
    circuit, (a, b) = Circuit(), grid(UNSIGNED, UNSIGNED)
    one, two, five = circuit.train("one", 15), circuit.train("two", 15, count=2), circuit.train("five", 15, count=5)
    many = np.vstack([np.random.default_rng(1).integers(0, 16, (254, 5)), [[0] * 5, [15] * 5]])
    expected = {
        "split": (timing.split(one), a),
        "split and tripled": (timing.multiply(timing.split(one), 3), 3 * a),
        "mean of one": (timing.average(one), a),
        "mean of two": (timing.average(two), (a + b) // 2),
        "mean of five": (timing.average(five), many.sum(axis=1) // 5),
    }
    check(circuit, {"one": a, "two": np.c_[a, b], "five": many}, expected, copies=64)


def test_memory_holds_a_value_until_it_is_recalled():
    circuit, (a, tick) = Circuit(), grid(SIGNED, (0, 60))
    held = timing.memory(circuit.input("x", *SIGNED), circuit.trigger("read", 60))
    result = check(circuit, {"x": a, "read": tick}, {"y": (held, a)}, copies=300)
    for wire in held.wires:
        case, fired = result.record.on(wire)
        assert (fired > tick[case]).all()


def test_coincidence_detection_answers_only_to_spikes_of_one_tick():
    circuit, (a, b) = Circuit(), grid(UNSIGNED, UNSIGNED)
    detector = timing.coincidence(circuit.trigger("a", 15), circuit.trigger("b", 15))
    check(circuit, {"a": a, "b": b}, {"both": (detector, a == b)}, copies=16)


def test_coincidence_detection_works_in_dense_trains():
    circuit = Circuit()
    wires = circuit.trigger("a", 199), circuit.trigger("b", 199)
    detector = timing.coincidence(*wires)
    trains = [np.flatnonzero(row) for row in np.random.default_rng(0).random((2, 200)) < 0.6]
    spikes = {wire: (np.zeros_like(train), train) for wire, train in zip(wires, trains, strict=True)}
    _, ticks = stimulate(circuit, Stimulus(1, spikes)).record.on(detector)
    assert list(ticks - 1) == sorted(set(trains[0]) & set(trains[1]))


@pytest.mark.parametrize("start", [0, 20])
def test_the_overflow_flag_replaces_exactly_the_sums_that_do_not_fit(start):
    circuit, (a, b) = Circuit(), grid(UNSIGNED, UNSIGNED)
    values = [circuit.input("x", *UNSIGNED), circuit.input("y", *UNSIGNED, start=start)]
    designs = {"sum": (1, 1, 15), "wraps often": (9, 7, 15), "tiny": (1, 1, 1), "roomy": (1, 2, 45)}
    for name, (*weights, capacity) in designs.items():
        circuit.output(name, timing.guarded_combination(values, weights, capacity))
    result = simulate(circuit, {"x": a, "y": b}, copies=32, trace=True)
    for name, (u, v, capacity) in designs.items():
        assert result[name].tolist() == [total if total <= capacity else None for total in u * a + v * b]
    assert_at_rest(result)


def test_a_signed_guarded_sum_is_flagged_when_it_passes_the_capacity_on_the_way():
    circuit, (a, b) = Circuit(), grid(SIGNED, SIGNED)
    values = [circuit.input("x", *SIGNED), circuit.input("y", *SIGNED, start=10)]
    circuit.output("z", timing.guarded_combination(values, [3, -2], capacity=12))
    expected = [None if max(3 * x, 3 * x - 2 * y) > 12 else 3 * x - 2 * y for x, y in zip(a, b, strict=True)]
    assert simulate(circuit, {"x": a, "y": b}, copies=32)["z"].tolist() == expected


def test_every_operator_takes_new_inputs_in_the_tick_after_its_result():
    circuit, inputs = Circuit(), {}
    a, b = np.transpose([(15, 0), (0, 0), (0, 15), (15, 15), (7, 7), (3, 9), (0, 0), (1, 0)])

    def port(values, make=lambda name: circuit.input(name, *UNSIGNED)):
        inputs[name := f"x{len(inputs)}"] = values
        return make(name)

    def pair():
        return [port(a), port(b)]

    operators = [
        (lambda: [timing.split(port(a, lambda name: circuit.train(name, 15)))], [a]),
        (lambda: [timing.average(port(np.c_[a, b], lambda name: circuit.train(name, 15, 2)))], [(a + b) // 2]),
        (lambda: [timing.add(pair())], [a + b]),
        (lambda: [timing.subtract(*pair())], [a - b]),
        (lambda: [timing.multiply(port(a), -3)], [-3 * a]),
        (lambda: [timing.memory(port(a), port(b, lambda name: circuit.trigger(name, 15)))], [a]),
        (lambda: timing.synchronise(pair()), [a, b]),
        (lambda: [timing.maximum(pair())], [np.maximum(a, b)]),
        (lambda: [timing.minimum(pair())], [np.minimum(a, b)]),
        (lambda: [timing.rectify(port(a - b, lambda name: circuit.input(name, -15, 15)))], [np.maximum(a - b, 0)]),
        (lambda: [timing.linear_combination(pair(), [3, -2], 2)], [(3 * a - 2 * b) // 2]),
        (lambda: [timing.naive_linear_combination(pair(), [3, -2])], [3 * a - 2 * b]),
        (lambda: [timing.guarded_combination(pair(), [1, 1], 31).value], [a + b]),
        (
            lambda: multiword.linear_combination([port(a, lambda name: circuit.words(name, 2, 2))], [-3]).words,
            [-3 * a % 4, -3 * a // 4 % 4, -3 * a // 16],
        ),
    ]
    built = []
    for build, expected in operators:
        before = len(inputs)
        built.append((build(), expected, list(circuit.inputs.values())[before:]))

    spaced, given_spikes, packed = simulate(circuit, inputs).record, encode(circuit, inputs).spikes, {}
    for outputs, _, signals in built:
        ends = np.zeros(len(a), dtype=int)
        # A rectifier gives its zero before a negative input has ended, so the inputs count too.
        for wire in (wire for signal in [*outputs, *signals] for wire in signal.wires):
            np.maximum.at(ends, *spaced.on(wire))
        for wire in (wire for signal in signals for wire in signal.wires):
            case, tick = given_spikes[wire]
            packed[wire] = 0 * case, np.cumsum([0, *ends + 1])[case] + tick
    record = stimulate(circuit, Stimulus(1, packed), period=len(a) * circuit.period).record
    for outputs, expected, _ in built:
        values = [record.on(output.last)[1] - record.on(output.first)[1] for output in outputs]
        np.testing.assert_array_equal(values, expected, err_msg=outputs[0].first.neuron)


@st.composite
def ports(draw):
    low = draw(st.integers(-40, 20))
    return low, low + draw(st.integers(0, 63)), draw(st.integers(0, 30))


@settings(max_examples=10)
@given(
    terms=st.lists(st.tuples(ports(), st.integers(-16, 15)), min_size=1, max_size=7),
    divisor=st.integers(8, 64),
    bias=st.integers(-200, 200),
)
def test_many_input_operators_equal_integer_arithmetic(terms, divisor, bias):
    circuit, rng = Circuit(), np.random.default_rng(0)
    values = [circuit.input(f"x{k}", *port) for k, (port, _) in enumerate(terms)]
    weights = [weight for _, weight in terms]
    rows = np.array(
        [
            [low, high, np.clip(0, low, high), *rng.choice([low, high], 20), *rng.integers(low, high + 1, 21)]
            for (low, high, _), _ in terms
        ]
    )
    forward, backward = timing.layer(values, [weights, weights[::-1]], divisor, [bias, 0])
    expected = {
        "compact": (timing.linear_combination(values, weights, divisor, bias), (weights @ rows + bias) // divisor),
        "forward": (forward, (weights @ rows + bias) // divisor),
        "backward": (backward, weights[::-1] @ rows // divisor),
        "sum": (timing.add(values), rows.sum(axis=0)),
        "maximum": (timing.maximum(values), rows.max(axis=0)),
        "minimum": (timing.minimum(values), rows.min(axis=0)),
    }
    check(circuit, dict(zip(circuit.inputs, rows, strict=True)), expected, copies=22)


@pytest.mark.parametrize("count", [2, 4, 9])
def test_a_linear_combination_with_its_splitters_counts_7n_plus_2_events(count):
    circuit = Circuit()
    values = [timing.split(circuit.train(f"x{k}", 15)) for k in range(count)]
    circuit.output("y", timing.linear_combination(values, [2, -1, 1, 3, -2, 1, 1, -1, 2][:count], divisor=8))
    result = simulate(circuit, {name: [0, 15, 6] for name in circuit.inputs})
    assert result.delivered.sum() == 3 * (7 * count + 2)
    assert list(result.events) == [7 * count + 2] * 3
    assert list(result.spikes) == [2 * count + 3] * 3


@pytest.mark.parametrize("signed", [False, True])
def test_a_multi_word_product_is_exact_for_every_4_bit_value_and_weight(signed):
    circuit, (a,) = Circuit(), grid((-16 * signed, 15))
    x = circuit.words("x", bits=2, count=2, signed=signed)
    products = {str(w): (multiword.linear_combination([x], [w]), w * a) for w in range(-15, 16)}
    check(circuit, {"x": a}, products, copies=8)


def test_multi_word_combinations_are_exact_for_every_4_bit_pair_and_can_be_chained():
    circuit, (a, b) = Circuit(), grid((-16, 15), UNSIGNED)
    x, y = circuit.words("x", 2, 2, signed=True), circuit.words("y", 2, 2)
    first = multiword.linear_combination([x, y], [13, -11])
    expected = {
        "first": (first, 13 * a - 11 * b),
        "second": (multiword.linear_combination([first, y], [-3, 7]), -39 * a + 40 * b),
    }
    check(circuit, {"x": a, "y": b}, expected, copies=256)


@settings(max_examples=10)
@given(
    bits=st.integers(1, 4),
    count=st.integers(1, 3),
    signed=st.booleans(),
    weights=st.lists(st.integers(-255, 255) | st.just(255), min_size=1, max_size=4),
)
def test_multi_word_combinations_equal_integer_arithmetic(bits, count, signed, weights):
    circuit, rng, top = Circuit(), np.random.default_rng(0), 2 ** (bits * count)
    values = [circuit.words(f"x{k}", bits, count, signed) for k in range(len(weights))]
    ends = [-top * signed, top - 1, 0, -1 * signed]
    rows = np.array([[*ends, *rng.choice(ends, 20), *rng.integers(ends[0], top, 20)] for _ in weights])
    total = multiword.linear_combination(values, weights)
    assert all(word.low == 0 for word in total.words[:-1])
    check(circuit, dict(zip(circuit.inputs, rows, strict=True)), {"y": (total, weights @ rows)}, copies=22)


def test_words_give_a_16_bit_product_in_far_fewer_ticks_than_one_interval():
    circuit = Circuit()
    circuit.output("y", multiword.linear_combination([circuit.words("x", 4, 2)], [255]))
    result = simulate(circuit, {"x": 255})
    assert result["y"] == 255 * 255
    assert result.latency < 100


def test_a_lost_spike_gives_an_error_and_not_a_number():
    circuit = Circuit()
    x, y = circuit.input("x", *UNSIGNED), circuit.input("y", *UNSIGNED)
    circuit.output("z", timing.add([x, y]))
    stimulus = encode(circuit, {"x": 3, "y": 4})
    lossy = replace(stimulus, spikes={wire: times for wire, times in stimulus.spikes.items() if wire != y.last})
    with pytest.raises(CircuitError, match="case 0 has no result"):
        stimulate(circuit, lossy)["z"]
