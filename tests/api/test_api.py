"""respike from Python: the same code and store as the commands, whatever else the process has done."""

import json
import subprocess
import sys

import numpy as np
import pytest
from brian2 import ms, pA, pF
from support import respike as command
from support.installed import EXAMPLE, modified

import respike
from respike.api.values import plain_overrides

STUDY = {"config_dir": EXAMPLE}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_import_is_instant_and_offers_its_names(tmp_path):
    script = "import sys, respike; print(respike.__version__, *dir(respike), *sys.modules)"
    version, *names = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"run", "sweep", "reproduce", "fit", "assess", "load"} <= set(names)
    assert not {"numpy", "brian2", "hydra"} & set(names)
    assert command("--version", cwd=tmp_path).stdout == f"respike {version}\n"


def test_a_call_and_a_command_make_the_same_run(tmp_path):
    run = respike.run("rate_curve", {"model.C_mem": 2.2 * pF, "duration": 80 * ms, "currents": np.int64(3)}, **STUDY)
    before = modified(tmp_path / "results")
    words = "experiment=rate_curve", "model.C_mem=2.2pF", "duration=80ms", "currents=3"
    assert json.loads(command("run", "-cd", EXAMPLE, *words, cwd=tmp_path).stdout) == run.result
    assert modified(tmp_path / "results") == before and run.arrays["rate"].shape == (3,)


def test_a_sweep_has_a_column_for_each_key_and_the_store_lists_the_same():
    over = {"largest_current": [40, 80] * pA, "model.C_mem": ["1pF", "2pF"]}
    table = respike.sweep("rate_curve", over, {"duration": "100ms"}, **STUDY)
    current, capacitance = table["largest_current"], table["model.C_mem"]
    assert current.tolist() == [40e-12, 40e-12, 80e-12, 80e-12]
    closed_form = 100e-12 / capacitance / np.log(current / (current - 20e-12))
    np.testing.assert_allclose(table["highest_rate"], closed_form, rtol=0.04)

    stored = respike.load("results").set_index("run").loc[table["run"]].reset_index()
    assert set(stored) == {"protocol", *table} and stored[list(table)].equals(table)


def test_an_item_has_its_table_figure_and_claims_and_is_current_for_the_command(tmp_path):
    item = respike.reproduce("my_study/fig1", {"preset": "smoke", "model.tau_adapt": 40 * ms}, **STUDY)
    assert item.figure.axes[0].lines[0].get_ydata().tolist() == item.table["rate_Hz"][:21].tolist()
    assert item.claims["agrees"].tolist()[:2] == [True, True] and "image/png" in item._repr_html_()
    before = modified(tmp_path / "results")
    done = command("reproduce", "-cd", EXAMPLE, "my_study/fig1", "preset=smoke", "model.tau_adapt=40ms", cwd=tmp_path)
    assert item.path.parent.parent.name in done.stdout and modified(tmp_path / "results") == before


def test_a_script_without_a_main_guard_may_have_started_jax_and_a_brian2_device(tmp_path):
    (tmp_path / "script.py").write_text("""
import brian2, jax, respike
print("started", jax.numpy.arange(3).sum())
brian2.set_device("cpp_standalone", build_on_run=False)
own = brian2.NeuronGroup(1, "v : 1", name="neurons")
table = respike.sweep("querlioz2013_coding", {"model.coding.jitter": [0.1, 0.2]}, repeats=2)
print(table["seed"].tolist(), table["run"].nunique(), type(brian2.get_device()).__name__)
""")
    printed = subprocess.check_output([sys.executable, "script.py"], text=True).splitlines()
    assert printed == ["started 3", "[1, 2, 1, 2] 4 CPPStandaloneDevice"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: respike.run("querlioz2013", {"model.outpts": 3}), "model.outputs"),
        (lambda: respike.run("querlioz2013", {"model.tau": 3 * pA}), "model.tau must be a quantity in s"),
        (lambda: respike.run("querlioz2013", {"seed": object()}), "seed must be a number"),
        (lambda: respike.run("querlioz2013", ["seed=1"]), "map keys to values"),
        (lambda: respike.sweep("querlioz2013", {"model.tau": 5 * ms}), "must be a list"),
        (lambda: respike.sweep("querlioz2013", {"seed": []}), "from 1 to"),
        (lambda: respike.sweep("querlioz2013", {"seed": [1, 2]}, repeats=2), "either repeats"),
        (lambda: respike.reproduce("querlioz2013/fig88"), "querlioz2013/fig8"),
        (lambda: respike.load("nowhere"), "nowhere holds no runs"),
    ],
)
def test_bad_input_raises_an_input_error(call, words):
    with pytest.raises(respike.InputError, match=words):
        call()


def test_a_quantity_is_the_text_that_one_would_type():
    quantities = {"a": 80 * ms, "b": 0.1 * ms * 3, "c": [1000 * ms, 0 * pA], "data.path": "${x}"}
    assert plain_overrides(quantities) == {"a": "80ms", "b": "300us", "c": ["1s", "0A"], "data.path": r"\${x}"}
