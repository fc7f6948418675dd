"""Summed variables on the crossbar device, against stock Brian2."""

import functools
import subprocess
import sys

import numpy as np
import pytest
from brian2 import Network, NeuronGroup, Synapses, ms
from support import REPOSITORY

from respike.engines import Engine

GATED = ["matrix", "lists", "shuffled", "subgroups", "timed", "swings", "meddled"]


@pytest.fixture(scope="module")
def simulate(tmp_path_factory):
    @functools.cache
    def simulate(*arguments):
        folder = tmp_path_factory.mktemp("summed")
        subprocess.run(
            [sys.executable, REPOSITORY / "tests/support/summed_networks.py", *arguments, folder], check=True
        )
        return dict(np.load(folder / "out.npz")), folder / "project"

    return simulate


@pytest.mark.parametrize(("precision", "tolerance"), [("float32", 2e-5), ("float64", 1e-12)])
@pytest.mark.parametrize("case", [*GATED, "ungated"])
def test_a_sum_follows_whatever_writes_to_its_gates_and_weights(simulate, case, precision, tolerance):
    ours, stock = (
        simulate("writers", "crossbar", precision)[0][case],
        simulate("writers", "runtime", "float64")[0][case],
    )
    assert len(np.unique(stock)) > 100
    size_in_step = np.abs(stock).max(axis=0).clip(1)
    np.testing.assert_allclose(ours / size_in_step, stock / size_in_step, rtol=0, atol=tolerance)


def test_every_sum_with_a_gate_is_kept_up_to_date(simulate):
    project = simulate("writers", "crossbar", "float32")[1]
    for case in [*GATED, "ungated"]:
        source = next(project.glob(f"code_objects/*_I_{case}_post_codeobject.cpp")).read_text()
        assert ("_sum.update(" in source) == (case in GATED)


def test_double_precision_gives_the_very_numbers_of_the_stock_device_in_a_chaotic_network(simulate):
    ours, stock = (simulate("chaos", device, "float64")[0] for device in ("crossbar", "cpp_standalone"))
    assert len(stock["spikes"]) > 100
    for name, values in stock.items():
        np.testing.assert_array_equal(ours[name], values, err_msg=name)


def flickering(columns):
    model = "gate : 1\nis_on : 1 (shared)"
    inputs = NeuronGroup(100, model, threshold="rand() < 0.1", reset="gate = is_on * rand()", dt=1 * ms, name="inputs")
    inputs.run_regularly("is_on = int(t < 100*second)", dt=1000 * ms, name="switch")
    threshold = "t_in_timesteps % period == 1"
    outputs = NeuronGroup(columns, "I : 1\nperiod : integer", threshold=threshold, reset="", dt=1 * ms, name="outputs")
    model = "w : 1\nI_post = w * gate_pre : 1 (summed)"
    synapses = Synapses(inputs, outputs, model, on_post="w = 1 - w", dt=1 * ms, name="synapses")
    synapses.connect()
    return Network(inputs, outputs, synapses)


def flicker(weights, periods, steps):
    simulation = Engine("crossbar", precision="single").build(flickering, len(periods))
    return simulation.run(steps * ms, seed=1, values={"synapses.w": weights, "outputs.period": periods})


WEIGHTS = np.random.default_rng(0).random((100, 37), dtype=np.float32)
NEVER = np.ones(37)


def test_rounding_does_not_pile_up_in_a_million_changes():
    gates, current = flicker(WEIGHTS, NEVER, 99_999)["inputs.gate"], flicker(WEIGHTS, NEVER, 100_000)["outputs.I"]
    np.testing.assert_allclose(current, gates.astype(float) @ WEIGHTS, rtol=5e-6)


def test_a_sum_is_exactly_zero_once_all_gates_have_closed():
    assert not flicker(WEIGHTS, NEVER, 101_000)["outputs.I"].any()


def test_a_column_gets_the_same_bits_whatever_the_other_columns_do():
    periods = np.arange(37) * 11 + 50
    together, alone = flicker(WEIGHTS, periods, 5000), flicker(WEIGHTS[:, 30:33], periods[30:33], 5000)
    np.testing.assert_array_equal(together["outputs.I"][30:33], alone["outputs.I"])
