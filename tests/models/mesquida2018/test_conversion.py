from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import correlate

from respike.engines import Engine
from respike.experiments.mesquida2018 import simulate
from respike.experiments.mesquida2018.cnn.stopping_rule import run_until_decided
from respike.experiments.mesquida2018.networks import inference
from respike.experiments.mesquida2018.networks.inference import infer
from respike.experiments.mesquida2018.playback import COMPILED, play
from respike.models.mesquida2018 import Circuit, CircuitError, conversion, rate_conversion, timing
from respike.models.mesquida2018.coding import Stimulus, encode
from respike.models.mesquida2018.layers import IntegerNetwork, Layer


def by_hand(network, image):
    """The network in SciPy and plain loops."""
    for layer in network.layers:
        weights = layer.weights * np.eye(len(layer.biases), dtype=int) if layer.per_channel else layer.weights
        if weights.ndim == 2:
            sums = image.ravel() @ weights
        else:
            padded = np.pad(image, (*layer.padding, (0, 0)))
            maps = [correlate(padded, kernel, "valid", "direct") for kernel in np.moveaxis(weights, -1, 0)]
            sums = np.concatenate(maps, axis=2)[:: layer.stride[0], :: layer.stride[1]]
        image = ((sums + layer.biases) // layer.divisor).clip(0 if layer.rectified else None, layer.ceiling)
        if image.ndim == 3:
            image, (high, wide) = np.pad(image, (*layer.pool_padding, (0, 0)), constant_values=-(2**40)), layer.pool
            rows = range(0, image.shape[0] - high + 1, layer.pool_stride[0])
            columns = range(0, image.shape[1] - wide + 1, layer.pool_stride[1])
            image = np.array([[image[i : i + high, j : j + wide].max(axis=(0, 1)) for j in columns] for i in rows])
    return image.ravel()


def thesis_network(weights):
    unit = {"divisor": 128, "rectified": True, "ceiling": 15, "pool": (2, 2), "pool_stride": (2, 2)}
    layers = (
        Layer("C1", weights((3, 3, 1, 6)), np.zeros(6, int), **unit),
        Layer("C2", weights((3, 3, 6, 16)), np.zeros(16, int), **unit),
        Layer("Fc", weights((144, 10)), np.zeros(10, int)),
    )
    return IntegerNetwork((18, 18, 1), 0, 15, layers)


@st.composite
def networks(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))

    def layer(name, *shape):
        rectified = draw(st.booleans())
        ceiling = draw(st.sampled_from([None, 1, 7]))
        weights, biases = rng.integers(-7, 8, shape), rng.integers(-20, 21, shape[-1])
        divisor = draw(st.sampled_from([3, 8, rng.integers(1, 9, shape[-1])]))
        return Layer(name, weights, biases, divisor, rectified, ceiling, per_channel=shape[-2] == 1)

    pair = st.tuples(st.integers(1, 2), st.integers(1, 2))
    pool = draw(pair)
    convolution = replace(
        layer("convolution", 3, 2, *draw(st.sampled_from([(2, 3), (1, 2)]))),
        stride=draw(pair),
        padding=draw(st.sampled_from([((0, 0), (0, 0)), ((2, 1), (0, 1))])),
        pool=pool,
        pool_stride=draw(pair),
        pool_padding=((draw(st.integers(0, pool[0] - 1)), 0), (0, draw(st.integers(0, pool[1] - 1)))),
    )
    size = np.prod(convolution.shape_after((6, 5, 2)))
    layers = convolution, layer("hidden", size, 4), layer("scaling", 1, 4), layer("last", 4, 3)
    low = draw(st.sampled_from([0, -3]))
    images = rng.integers(low, 8, (12, 6, 5, 2)) * (rng.random((12, 6, 5, 2)) < rng.random((12, 1, 1, 1)))
    images[:3] = np.reshape([0, low, 7], (3, 1, 1, 1))
    return IntegerNetwork((6, 5, 2), low, 7, layers[: draw(st.integers(1, 4))]), images


@settings(max_examples=25)
@given(networks(), st.booleans())
def test_a_converted_network_equals_integer_arithmetic(case, skip_nulls):
    network, images = case
    expected = [by_hand(network, image) for image in images]
    np.testing.assert_array_equal(network(images), expected)
    np.testing.assert_array_equal(infer(conversion.circuit_of(network, skip_nulls), images, COMPILED).outputs, expected)


def test_the_cnn_has_the_neurons_and_spikes_of_the_thesis_and_the_classifiers_own(monkeypatch):
    monkeypatch.setattr(inference, "_VALUES_AT_ONCE", 3 * 18 * 18)
    rng = np.random.default_rng(0)
    network = thesis_network(lambda shape: rng.choice([-15, -9, 4, 15], shape))
    images, circuit = rng.integers(0, 16, (4, 18, 18, 1)), conversion.circuit_of(network)
    simulated, netlist = infer(circuit, images, COMPILED), circuit.netlist()
    assert simulated.outputs.any()
    np.testing.assert_array_equal(simulated.outputs, [by_hand(network, image) for image in images])
    assert len(netlist.neurons) - netlist.channels == 3706 + 2
    assert set(simulated.spikes) == {4344 + 12}
    assert set(simulated.fired) == {4}
    assert set(simulated.events) == {len(netlist.synapses)}


def test_control_neurons_send_two_spikes_for_each_value_that_is_not_null():
    rng = np.random.default_rng(1)
    hidden = Layer("hidden", rng.integers(-7, 8, (5, 6)), np.zeros(6, int), 4, rectified=True)
    network = IntegerNetwork((5,), 0, 3, (hidden, Layer("last", rng.integers(-7, 8, (6, 2)), np.zeros(2, int))))
    x = rng.integers(0, 4, (20, 5))
    sent = np.count_nonzero(x, axis=1) + np.count_nonzero(hidden(x), axis=1)
    always = 1 + (6 + 2) + 2 * 2  # the start, the accumulators, and each layer's control neuron and R
    np.testing.assert_array_equal(infer(conversion.circuit_of(network, True), x, COMPILED).spikes, always + 2 * sent)


def test_the_rate_coded_cnn_has_the_neurons_of_the_thesis():
    netlist = rate_conversion.circuit_of(thesis_network(lambda shape: np.ones(shape, int)), 100).netlist()
    assert len(netlist.neurons) - netlist.channels == 2122
    assert len(netlist.synapses) == 1536 * 9 + 576 * 54 * 4 + 10 * 144 * 4


def test_the_stopping_rule_stops_at_the_lead_and_counts_up_to_there():
    # Each output repeats one input a tick later. The leads come in the first window, in a later one, and never.
    network = IntegerNetwork((2,), 0, 15, (Layer("copy", np.eye(2, dtype=int), np.zeros(2, int)),))
    samples, longest = np.array([[15, 0], [4, 5], [6, 6], [0, 3]]), 400
    decisions = run_until_decided(rate_conversion.circuit_of(network, longest), samples, 15, 20, longest, COMPILED)
    for case, values in enumerate(samples):
        sent = np.ceil(np.outer(np.arange(longest + 1), values) / 15 - 0.5)  # before each tick
        ahead = np.flatnonzero(np.abs(sent[:, 0] - sent[:, 1]) >= 20)
        ticks = ahead[0] + 1 if len(ahead) else longest
        assert (decisions.ticks[case], decisions.decided[case]) == (ticks, len(ahead) > 0)
        assert (decisions.spikes[case], decisions.events[case]) == (
            sent[ticks].sum() + sent[ticks - 1].sum(),
            sent[ticks].sum(),
        )
    assert decisions.answers[[0, 1, 3]].tolist() == [0, 1, 1]


@pytest.mark.parametrize("engine", [COMPILED, Engine("brian2", "numpy")], ids=["crossbar", "numpy"])
def test_play_gives_the_spikes_and_counts_of_simulate(engine):
    circuit = Circuit()
    x = circuit.input("x", -5, 5)
    circuit.output("y", timing.maximum([timing.previous(x), timing.multiply(x, 3, 2)]))
    values = {"x": [5, -4, 0, 2]}
    simulated, played = simulate(circuit, values), play(circuit, encode(circuit, values), engine=engine)
    assert played["y"].tolist() == simulated["y"].tolist() == [7, 5, 0, 3]
    np.testing.assert_array_equal([played.spikes, played.events], [simulated.spikes, simulated.events], strict=True)
    np.testing.assert_array_equal(played.delivered, simulated.delivered)


@pytest.fixture
def counter():
    circuit = Circuit()
    wire = circuit.trigger("in", 9)
    circuit.output("pairs", pairs := circuit.neuron("pairs", 2, 10))
    circuit.connect(wire, pairs, 1)
    return circuit, wire


@pytest.mark.parametrize(("fresh", "expected"), [(False, [0, 2]), (True, [0, 1])])
def test_a_fresh_case_forgets_the_one_before(counter, fresh, expected):
    circuit, wire = counter
    stimulus = Stimulus(2, {wire: (np.array([0, 1, 1, 1]), np.array([1, 0, 4, 2]))})
    assert play(circuit, stimulus, period=[4, 9], fresh=fresh)["pairs"].tolist() == expected


@pytest.mark.parametrize(
    ("ticks", "options", "message"),
    [
        ([3, 3], {}, "two spikes in one tick"),
        ([3, 5], {"period": 5}, "outside its case"),
        ([3, 4], {"period": 5, "fresh": True}, "last tick"),
        ([3, 4], {"period": 2.5}, "whole number"),
        ([3, 4], {"period": 2**31}, "in parts"),
    ],
)
def test_play_refuses_spikes_that_it_would_lose(counter, ticks, options, message):
    circuit, wire = counter
    with pytest.raises(CircuitError, match=message):
        play(circuit, Stimulus(1, {wire: (np.zeros(2, int), np.array(ticks))}), **options)
