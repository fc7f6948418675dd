"""What was released keeps working. Each folder beside this file holds what the release of that name made.

Never edit those files: they stand for what users have on their disks.
"""

import importlib
import json
import shutil
from pathlib import Path

import nir
import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from support import respike as command
from support import run_of

import respike
from respike.configuration import composition
from respike.execution import checkpoint
from respike.execution.runs import Run
from respike.pipeline.catalogue import Item, papers
from respike.pipeline.claims import read_summary
from respike.store import StoredRun
from respike.tables import read_table

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))
FIRST = RELEASES[0]  # its checkpoint and its study stand for the later releases too
CONFIGS = [
    pytest.param(config, id=f"{release.name} {config['protocol']}")
    for release in RELEASES
    for config in map(json.loads, (release / "configs.jsonl").read_text().splitlines())
]

# Every module that the manual or the example study offers, with its names.
OFFERED = {
    "": "InputError assess fit load reproduce run sweep __version__",
    "engines": "Engine Simulation Stream",
    "engines.crossbar": "",
    "errors": "InputError",
    "outcome": "Outcome",
    "store": "StoredRun",
    "tables": "run_table",
    "export": "Trained",
    "data.images": "Images",
    "data.events": "Events",
    "data.audio": "Audio",
    "data.accelerations": "Accelerations",
    "models.parameters": "Seed Count Positive NonNegative Share "
    "Duration Rate Voltage Conductance Capacitance Energy Power",
    "models.convolution": "Geometry convolution",
    "models.mesquida2018": "Circuit CircuitError filters multiword operator rate timing",
    "models.mesquida2018.coding": "encode",
    "models.mesquida2018.neuron": "",
    "models.mesquida2018.recurrence": "layer",
    "experiments.energy": "Account Cost",
    "experiments.mesquida2018": "Result simulate",
    "experiments.mesquida2018.own_network": "convert",
    "experiments.mesquida2018.playback": "play",
    "experiments.mesquida2018.processor": "ChipError Report load_chip run_on_chip size_chip",
    "experiments.querlioz2013.classify_measured": "Settings run",
    "experiments.querlioz2013.fit_measured": "Settings run",
    "figures.style": "panels mean_curve paper_points legend",
    "figures.rates": "in_percent error_percent",
    "figures.rows": "origin origin_last rows_of magnitudes",
    "figures.pictures": "to_cells to_picture",
    "figures.bars": "bars",
    "figures.mesquida2018.chronograms": "chronogram",
    "figures.mesquida2018.diagrams": "diagram",
}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def results(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(release / "store", tmp_path / "results")


def stored(results, protocol):
    table = respike.load(results)
    return StoredRun(table[table["protocol"].str.endswith(protocol)]["run"].iloc[0], results=results)


@pytest.mark.parametrize("module", OFFERED)
def test_every_offered_name_imports(module):
    imported = importlib.import_module(f"respike.{module}".rstrip("."))
    assert [name for name in OFFERED[module].split() if not hasattr(imported, name)] == []


def test_every_option_and_item_keeps_its_name(release):
    names = json.loads((release / "names.json").read_text())
    assert all(set(options) <= set(composition.options(group)) for group, options in names["options"].items())
    assert all(set(items) <= papers()[paper].items.keys() for paper, items in names["items"].items())


@pytest.mark.parametrize("config", CONFIGS)
def test_a_stored_config_still_names_its_protocol_and_has_all_that_it_needs(config):
    assert Run(config | {"preset": "smoke"}).config == config


def test_every_run_and_the_summary_open_whole(results):
    table = respike.load(results)
    assert set(table["run"]) == {folder.name for folder in results.glob("runs/*")}
    assert all(StoredRun(run, results=results).is_whole() for run in table["run"])
    summary = read_summary(results / "smoke", "my_study/fig1", Item("", ""))
    assert [(claim["kind"], claim["verdict"]) for claim in summary["claims"]] == 3 * [("finding", "reproduced")]


def test_a_checkpoint_opens(tmp_path):
    shutil.copy(FIRST / "checkpoint.npz", tmp_path)
    with checkpoint.kept_in(tmp_path):
        np.testing.assert_equal(checkpoint.Checkpoint().state, {"done": 8, "G": [0, 1, 2]})


@pytest.mark.parametrize("protocol", ["camisa2022.classify", "payvand2020.classify"])
def test_a_trained_network_can_be_exported(results, protocol):
    done = command("export", stored(results, protocol).id, "--output", "old.nir", cwd=results.parent)
    assert done.returncode == 0, done.stderr
    assert any(np.any(getattr(node, "weight", 0)) for node in nir.read("old.nir").nodes.values())


def test_a_device_file_gives_the_results_that_it_gave(release, results):
    old = stored(results, "querlioz2013.ramps")
    bench = [f"bench.{key}={value}" for key, value in old.config["bench"].items()]
    run = run_of("experiment=querlioz2013_ramps", f"memristor={release / 'device.yaml'}", *bench)
    run.compute()
    for name, array in old.arrays.items():
        np.testing.assert_allclose(StoredRun(run.id).arrays[name], array, rtol=1e-9)


def test_a_study_is_made_again_beside_its_old_results_and_gives_the_same_table(release, results):
    study = shutil.copytree(FIRST / "study", results.parent / "study")
    old = set(results.glob("runs/*"))
    done = command("reproduce", "--config-dir", study, "my_study", "preset=smoke", cwd=results.parent)
    assert done.returncode == 0, done.stderr
    before, after = (read_table(folder / "smoke/my_study/fig1.csv") for folder in (release / "store", results))
    assert_frame_equal(after.drop(columns="run"), before.drop(columns="run"))
    assert old <= set(results.glob("runs/*"))
