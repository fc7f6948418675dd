import functools
import platform
import shutil
import subprocess
import sys

import numpy as np
import pytest
from brian2 import Network, NeuronGroup, SpikeGeneratorGroup, SpikeMonitor, Synapses, ms
from support import REPOSITORY, require
from support.scripts import run_script, stock_compiler

from respike.engines import Engine, builds

SCRIPT = REPOSITORY / "tests/support/random_network.py"
EXACT = "-ffp-contract=off"  # Without it and -ffast-math, the compiler rounds each operation as it is written.


@pytest.fixture(scope="module")
def simulate(tmp_path_factory):
    @functools.cache
    def simulate(device, seed, *flags, **environment):
        folder = tmp_path_factory.mktemp(f"{device} {seed}")
        run_script(SCRIPT, device, seed, folder, *flags, **environment)
        code = "".join(file.read_text() for file in folder.rglob("*.cpp")) if device == "crossbar" else None
        return dict(np.load(folder / "out.npz")) | ({"code": code} if code else {})

    return simulate


@pytest.fixture(scope="module")
def on_stock(simulate, tmp_path_factory):
    compiler = stock_compiler(tmp_path_factory.mktemp("headers"), "-O0", EXACT, "-std=c++11")
    return lambda seed: simulate("cpp_standalone", seed, "-O0", EXACT, CXX=compiler)


def assert_same(ours, stock, rtol):
    for name in ("cells_spikes", "few_spikes", "timed_spikes", "odd_spikes"):
        assert stock[name].shape[1] > 30
        np.testing.assert_array_equal(ours[name], stock[name])
    for name, values in stock.items():
        np.testing.assert_allclose(ours[name], values, rtol=rtol, atol=rtol * 1e-3, err_msg=name)


def test_a_random_network_spikes_as_on_the_stock_device(simulate, on_stock):
    """Its half steps are those of 0.5 ms, which no arrangement of the division rounds in another way."""
    ours = simulate("crossbar", 1)
    assert_same(ours, on_stock(1), rtol=1e-9)
    for mechanism in ("_has_calendar = true", "add_rows<", ".edit(", "_all_rand[_idx]", "_all_table[_idx]"):
        assert mechanism in str(ours["code"])


def test_with_exact_arithmetic_every_bit_is_that_of_the_stock_device(simulate, on_stock):
    native = builds.supported(["-march=native"])
    assert_same(simulate("crossbar", 2, "-O3", *native, EXACT), on_stock(2), rtol=0)


def test_clang_without_processor_specific_code_gives_the_same_spikes(simulate, on_stock):
    require(shutil.which("clang++"), "needs clang++")
    baseline = ["-march=x86-64"] if platform.machine() == "x86_64" else []
    ours = simulate("crossbar", 1, "-O2", *baseline, CXX="clang++")
    assert_same(ours, on_stock(1), rtol=1e-9)


def arithmetic():
    """One step of a wide threshold, and of a column of synapses that takes exponentials and sums them."""
    wide = NeuronGroup(5000, "v : 1", threshold="v > 0.5", reset="v = -1", dt=1 * ms, name="wide")
    target = NeuronGroup(3, "total : 1\ncount : integer", threshold="i == 1", reset="", dt=1 * ms, name="target")
    on_post = "y = exp(x); total_post += y * int(abs(x) < 1); count_post += int(x > 0)"
    column = Synapses(wide, target, "x : 1 (constant)\ny : 1", on_post=on_post, dt=1 * ms, name="column")
    column.connect()
    on_post = "up = x > 0; y = clip(int(up) * 2 * exp(-x / scale) - int(not up) * exp(x * x / scale), -3, 3)"
    branches = Synapses(wide[:100], target, "x : 1\ny : 1\nscale : 1", on_post=on_post, dt=1 * ms, name="branches")
    branches.connect()
    lone = SpikeGeneratorGroup(1, [0], [3] * ms, dt=1 * ms, name="lone")
    return Network(wide, target, column, branches, lone, SpikeMonitor(lone, name="heard"))


@pytest.fixture(scope="module")
def single():
    return Engine("crossbar", precision="single").build(arithmetic)


@pytest.mark.parametrize("share", [0, 0.001, 0.5, 1])
def test_a_wide_threshold_finds_every_crossing(single, share):
    crossing = np.random.default_rng(0).random(5000) < share
    crossing[[0, 63, 64, 4095, 4096, 4999]] = share > 0
    after = single.run(1 * ms, values={"wide.v": crossing})["wide.v"]
    np.testing.assert_array_equal(after == -1, crossing)


def test_a_generator_with_a_single_spike_sends_it_on_time(single):
    np.testing.assert_allclose(single.run(5 * ms)["heard.t"], [0.003])


def test_the_vector_exponential_is_as_precise_as_single_precision_allows(single):
    x = np.linspace(-80, 80, 5000, dtype=np.float32)
    state = single.run(1 * ms, values={"column.x": np.repeat(x, 3)})
    y, exact = state["column.y"].reshape(-1, 3), np.exp(x.astype(float))
    assert np.all(np.abs(y[:, 1] / exact - 1) < 3e-7 + 1e-7 * np.abs(x))
    assert not y[:, [0, 2]].any()
    np.testing.assert_allclose(state["target.total"], [0, exact[np.abs(x) < 1].sum(), 0], rtol=1e-5)
    np.testing.assert_array_equal(state["target.count"], [0, 2500, 0])


def test_two_branches_that_share_one_exponential_each_get_their_own_value(single):
    x = np.linspace(-3, 3, 100)
    state = single.run(1 * ms, values={"branches.x": np.repeat(x, 3), "branches.scale": 4})
    expected = np.clip(np.where(x > 0, 2 * np.exp(-x / 4), -np.exp(x * x / 4)), -3, 3)
    np.testing.assert_allclose(state["branches.y"][1::3], expected, rtol=2e-6)


def test_the_vector_exponential_saturates_and_keeps_what_is_not_a_number(single):
    x = np.resize([-np.inf, -1e30, -200, 200, 1e30, np.inf, np.nan], 5000)
    y = single.run(1 * ms, values={"column.x": np.repeat(x, 3)})["column.y"][1::3]
    np.testing.assert_array_equal(y[:7], [0, 0, 0, np.inf, np.inf, np.inf, np.nan])


def test_neurons_at_rest_sleep_and_wake_for_whatever_writes_to_them(tmp_path):
    def simulate(device):
        (folder := tmp_path / device).mkdir()
        subprocess.run([sys.executable, SCRIPT.with_name("resting_network.py"), device, folder], check=True)
        return dict(np.load(folder / "out.npz"))

    ours, runtime = simulate("crossbar"), simulate("runtime")
    for name, values in runtime.items():
        assert values.shape[-1] > 2, name
        np.testing.assert_array_equal(ours[name], values, err_msg=name)
    thresholds = list(tmp_path.glob("crossbar/code_objects/*_thresholder_codeobject.cpp"))
    assert sum("find_awake" in file.read_text() for file in thresholds) == 7  # all but the linked one


def test_the_rest_of_brian2_works_as_on_the_runtime_device(tmp_path):
    def simulate(device):
        (folder := tmp_path / device).mkdir()
        command = [sys.executable, SCRIPT.with_name("other_features.py"), device, folder]
        assert "100%" in subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        assert [file.name for file in folder.rglob("*") if file.is_file()] == ["out.npz"]  # it deletes its project
        return dict(np.load(folder / "out.npz"))

    ours, runtime = simulate("crossbar"), simulate("runtime")
    for name, values in runtime.items():
        assert values.any()
        np.testing.assert_allclose(ours[name], values, rtol=1e-9, err_msg=name)
