"""What the crossbar device rewrites in single precision, against closed forms and stock Brian2 in double."""

import numpy as np
import pytest
from brian2 import Network, NeuronGroup, SpikeMonitor, Synapses, ms
from scipy.special import exprel

from respike.engines import Engine

NAMES = {"namespace": {"ms": ms}, "dt": 1 * ms}


def rewritten():
    values = NeuronGroup(600, "x : 1\nrelative : 1\nroot : 1\ncube : 1\nlarge : 1", name="values", **NAMES)
    values.run_regularly("relative = exprel(x); root = exp(10 * x) ** 0.025; cube = x**3; large = (i + 1000) ** 4")
    model = "dv/dt = (2 + i / 50 - v) / (20*ms) : 1\nheard : integer"
    firing = {"threshold": "v > 1", "reset": "v = 1.5 * int(i < 9)", "refractory": 7 * ms}
    cells = NeuronGroup(70, model, **firing, method="euler", name="cells", **NAMES)
    model = "w : 1\nwrites : integer\ndz/dt = -z / (20*ms) : 1 (event-driven)"
    traces = Synapses(cells, cells, model, on_pre="z += 1", on_post="w += z; writes += 1", name="traces", **NAMES)
    traces.connect()
    bands = Synapses(cells[3:], cells, "sent : integer", on_pre="sent += j; heard_post += i", name="bands", **NAMES)
    bands.connect("i != j and j != 40")
    return Network(values, cells, traces, bands, SpikeMonitor(cells, name="spikes"))


X = np.concatenate([np.linspace(-60, 60, 300), np.linspace(-0.7, 0.7, 297), [0, 1e-20, -1e-6]]).astype(np.float32)


@pytest.fixture(scope="module")
def ours():
    return Engine("crossbar", precision="single").build(rewritten).run(200 * ms, values={"values.x": X})


@pytest.fixture(scope="module")
def stock():
    return Engine("brian2", "numpy").build(rewritten).run(200 * ms)


def test_exprel_keeps_its_digits_near_zero_and_far_from_it(ours):
    assert np.all(np.abs(ours["values.relative"] / exprel(X.astype(float)) - 1) < 1e-6 + 1e-7 * np.abs(X))


def test_a_root_of_an_exponential_does_not_overflow_on_the_way(ours):
    np.testing.assert_allclose(ours["values.root"], np.exp(X.astype(float) / 4), rtol=5e-6)


def test_whole_powers_do_not_overflow_as_integers(ours):
    np.testing.assert_allclose(ours["values.cube"], X.astype(float) ** 3, rtol=1e-6, atol=1e-30)
    np.testing.assert_allclose(ours["values.large"], (np.arange(600) + 1000.0) ** 4, rtol=1e-6)


def test_neurons_above_their_threshold_wait_while_they_are_refractory(ours, stock):
    assert np.bincount(stock["spikes.i"]).min() > 10
    for name in ("spikes.i", "spikes.t"):
        np.testing.assert_array_equal(ours[name], stock[name])


def test_traces_and_what_only_the_postsynaptic_pathway_uses_end_as_on_stock(ours, stock):
    np.testing.assert_array_equal(ours["traces.writes"], stock["traces.writes"])
    np.testing.assert_allclose(ours["traces.w"], stock["traces.w"], rtol=1e-5)


def test_bands_with_gaps_reach_each_of_their_targets_once(ours, stock):
    for name in ("bands.sent", "cells.heard"):
        assert stock[name].any()
        np.testing.assert_array_equal(ours[name], stock[name])
