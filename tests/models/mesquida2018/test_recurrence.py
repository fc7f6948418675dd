"""The recurrent layer and the spiking RNN, against plain integer arithmetic."""

import numpy as np
import pytest
from brian2 import ms
from hypothesis import given, settings
from hypothesis import strategies as st

from respike.data.audio.sounds import SPIKE
from respike.engines import Engine
from respike.errors import InputError
from respike.experiments.mesquida2018.playback import play
from respike.experiments.mesquida2018.rnn.frames import Features, Rows, framed
from respike.experiments.mesquida2018.rnn.spiking import MISSING, hear
from respike.models.mesquida2018 import Circuit, CircuitError, recurrence
from respike.models.mesquida2018.coding import encode
from respike.models.mesquida2018.spiking_rnn import IntegerRNN, Layer, converted

COMPILED, STOCK = Engine("crossbar"), Engine("brian2", "numpy")


def stepped(layer, inputs, high, cleared=()):
    state, states = [0] * len(layer.weights), []
    for step, x in enumerate(inputs):
        sums = layer.weights @ x + layer.biases + (0 if layer.recurrent is None else layer.recurrent @ state)
        state = [0 if step in cleared else min(max(int(total) // layer.divisor, 0), high) for total in sums]
        states.append(state)
    return np.array(states, int).reshape(-1, len(layer.weights))


def random_layer(rng, inputs, units, high, recurrent=True):
    weights, back = rng.integers(-16, 16, (units, inputs)), rng.integers(-16, 16, (units, units))
    divisor = int(rng.integers(1, 40))
    return Layer(weights, back if recurrent else None, rng.integers(-high, high, units) * divisor // 2, divisor)


def random_network(rng, depth, bits):
    sizes, high = [3, *[5] * depth, 4], 2**bits - 1
    layers = (random_layer(rng, *sizes[n : n + 2], high, recurrent=n < depth) for n in range(depth + 1))
    return IntegerRNN(int(rng.integers(1, high // 2)), tuple(layers), bits)


def sound_of(raster, bins, period):
    """A tick lasts 100 microseconds."""
    spikes = np.array([(100 * tick, channel) for tick, channel in np.argwhere(raster)], SPIKE)
    return framed(spikes, 0, raster.shape[1], Features(bins, period * 0.1 * ms, 25 * ms, 0.05, 150 * ms), period)


def check_every_frame(seed, depth, bits, bins, engine):
    rng, period = np.random.default_rng(seed), 4 * 2**bits
    network, rasters = random_network(rng, depth, bits), []
    for frames in 8, 1, 5:
        # Empty frames, faint ones and ones that saturate the counters, with spikes in the ticks around a frame's end.
        density = np.repeat(rng.choice([0, 1 / period, 0.05, 0.2], (frames, 3)), period, axis=0)
        density[np.isin(np.arange(len(density)) % period, [0, 1, 2, period - 1])] = 0.4
        density *= np.repeat(rng.random(frames) < 0.7, period)[:, None]
        rasters.append(rng.random(density.shape) < density)
    sounds = [sound_of(raster, bins, period) for raster in rasters]
    rows = Rows(sounds, noise=4)
    integers = [rows.unpacked(layer) for layer in network(rows.counts, rows.begins)]

    for number, heard in enumerate(hear(converted(network, bins == "event-driven"), sounds, engine)):
        counts = rasters[number].reshape(-1, period, 3).sum(axis=1)[: sounds[number].length]
        seen = counts.any(axis=1) | (bins == "constant")
        values = np.minimum(network.gain * counts[seen], network.high)
        for layer, intervals, integer in zip(network.layers, heard.layers, integers, strict=True):
            values = stepped(layer, values, network.high)
            assert np.array_equal(intervals[seen], values)
            assert np.array_equal(integer[number], values)
            assert (intervals[~seen] == MISSING).all()


@settings(max_examples=20)
@given(
    st.integers(0, 2**32), st.integers(1, 3), st.sampled_from([4, 5, 8]), st.sampled_from(["constant", "event-driven"])
)
def test_the_spiking_rnn_equals_integers_in_every_frame_of_raw_spikes(seed, depth, bits, bins):
    check_every_frame(seed, depth, bits, bins, COMPILED)


def test_it_does_on_stock_brian2_too():
    check_every_frame(1, 2, 4, "event-driven", STOCK)


def test_a_state_outlasts_any_silence_which_costs_only_the_events_of_the_loop():
    adder = Layer(np.array([[1, 2, 4]]), np.array([[1]]), np.array([0]), 1)
    network = converted(IntegerRNN(1, (adder, Layer(np.array([[1]]), None, np.array([0]), 1)), 4), event_driven=True)
    short, long = np.zeros((2 * 64, 3), bool), np.zeros((102 * 64, 3), bool)
    for raster in short, long:
        raster[[5, 9, -3], [0, 1, 2]] = True
    soon, late = hear(network, [sound_of(raster, "event-driven", 64) for raster in (short, long)], COMPILED)
    assert soon.layers[1].tolist() == late.layers[1][[0, -1]].tolist() == [[3], [7]]
    assert (late.updates, late.spikes - soon.spikes, late.events - soon.events) == (2, 100 * 2, 100 * 4)


def test_more_spikes_in_a_frame_than_a_gate_can_hold_are_refused():
    network = converted(random_network(np.random.default_rng(0), 1, 4), event_driven=True)
    with pytest.raises(InputError, match="64 spikes in one frame"):
        list(hear(network, [sound_of(np.ones((64, 3), bool), "constant", 64)], COMPILED))


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.integers(1, 40))
def test_stacked_layers_take_a_step_a_case_saturate_and_forget_when_cleared(seed, high):
    rng, circuit = np.random.default_rng(seed), Circuit()
    signals, clear = [circuit.input(f"x{n}", -9, 20) for n in range(3)], circuit.input("clear", 0, 1)
    values, cleared = rng.integers(-9, 21, (30, 3)), rng.random(30) < 0.15
    inputs = {"clear": cleared, **{f"x{n}": column for n, column in enumerate(values.T)}}
    for layer in random_layer(rng, 3, 4, high), random_layer(rng, 4, 3, high):
        signals = recurrence.layer(signals, layer.weights, layer.recurrent, layer.divisor, layer.biases, high, clear)
        values = stepped(layer, values, high, np.flatnonzero(cleared))
    for number, signal in enumerate(signals):
        circuit.output(str(number), signal)
    played = play(circuit, encode(circuit, inputs), engine=COMPILED)
    assert np.array_equal(np.transpose([played[name] for name in circuit.outputs]), values)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([[1], [2]], [[1, 1]]), "2 rows of recurrent weights"),
        (([[1]], [[0.5]]), "whole number"),
        (([[1, 2]], [[1]]), "1 weights, not 2"),
        (([[1]], [[1]], 1, [0, 0]), "1 biases"),
    ],
)
def test_weights_of_the_wrong_shape_or_kind_are_refused(arguments, cause):
    with pytest.raises(CircuitError, match=cause):
        recurrence.layer([Circuit().input("x", 0, 3)], *arguments)
