"""`respike assess` and `respike.assess`, from the arguments to the page."""

import json
import re
import shlex
import shutil
import statistics
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import respike

import respike as package

SHORT = "--rules", "querlioz2013", "--seeds", "2", "data=generated-digits", "train.samples=1500", "test.samples=300"


def assessed(*arguments, cwd):
    done = respike("assess", *arguments, cwd=cwd)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr


def stored(folder):
    return {file.parent.name: json.loads(file.read_text()) for file in folder.glob("results/runs/*/result.json")}


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    """Measurements of a device whose depression is five times too strong, assessed on generated digits."""
    folder, pulse = tmp_path_factory.mktemp("assess"), np.arange(101)
    ramps = {
        "pulse": pulse,
        "G up (uS)": 4 + 0.36 * pulse,
        "G down (uS)": np.where(pulse <= 20, 40 - 1.8 * pulse, np.nan),
    }
    pd.DataFrame(ramps).to_csv(folder / "<b>a&b.csv", index=False)
    arguments = "<b>a&b.csv", *SHORT, "--pulse-voltage", "2V,-2V", "--pulse-width", "1us"
    return folder, arguments, *assessed(*arguments, cwd=folder)


def test_the_adapted_circuit_rescues_a_device_that_the_papers_circuit_wipes_out(measured):
    rule = measured[2]["rules"]["querlioz2013"]
    assert rule["adapted"] > rule["as_published"] + 0.2
    assert rule["adapted"] > rule["without_learning"] + 0.2
    assert rule["circuit"]["probability_down"] < rule["circuit"]["probability_up"]
    assert "collapsed" in rule["warnings"]["as_published"][0]


def test_the_reported_rates_are_those_of_stored_runs_on_the_test_set(measured):
    folder, _, summary, _ = measured
    rule, runs = summary["rules"]["querlioz2013"], stored(folder)
    for condition, ids in rule["runs"].items():
        rates = [runs[run]["metrics"]["recognition_rate"] for run in ids]
        assert (rule[condition], rule["spread"][condition]) == (statistics.fmean(rates), statistics.stdev(rates))
        assert not any(runs[run]["config"]["test"]["held_out"] for run in ids)


def test_the_printed_command_names_the_very_runs_of_the_adapted_circuit(measured):
    folder, _, summary, _ = measured
    rule = summary["rules"]["querlioz2013"]
    done = respike(*shlex.split(rule["command"])[1:], cwd=folder)
    assert [json.loads(line)["provenance"]["id"] for line in done.stdout.splitlines()] == rule["runs"]["adapted"]


def test_the_page_stands_alone_and_says_that_generated_data_settle_nothing(measured):
    page = Path(measured[2]["page"])
    text = page.read_text(encoding="utf-8")
    assert len(re.findall("<h2>", text)) == 6
    assert all(address.startswith(("data:", "#")) for address in re.findall('(?:src|href)="([^"]*)"', text))
    assert "<b>a" not in text and "&lt;b&gt;a&amp;b" in text
    assert "settle nothing" in text and "settle nothing" in measured[2]["rules"]["querlioz2013"]["conclusion"]
    pdfs = list(page.parent.glob("*.pdf"))
    assert len(pdfs) == text.count("<img") >= 6
    assert all(len(pd.read_csv(pdf.with_suffix(".csv"))) for pdf in pdfs)


def test_the_energy_lies_between_those_at_the_bounds(measured):
    writes = measured[2]["rules"]["querlioz2013"]["writes"]["adapted"]
    assert writes["energy_at_G_max"] == pytest.approx(writes["per_device"] * 2**2 * 40e-6 * 1e-6, rel=0.02, abs=0)
    assert writes["energy_at_G_min"] < writes["energy_per_device"] < writes["energy_at_G_max"]


def test_a_repeat_computes_nothing_and_a_lost_run_is_all_that_a_resumed_one_computes(measured):
    folder, arguments, summary, messages = measured
    page = Path(summary["page"])
    written = page.stat().st_mtime_ns
    again, quiet = assessed(*arguments, cwd=folder)
    assert (again, page.stat().st_mtime_ns) == (summary, written)
    assert "Step 1 of" in messages and "Step" not in quiet

    shutil.rmtree(folder / "results" / "runs" / summary["rules"]["querlioz2013"]["runs"]["adapted"][0])
    page.unlink()
    again, messages = assessed(*arguments, cwd=folder)
    assert again == summary and page.exists()
    assert re.findall("^Step .*run$", messages, re.MULTILINE) == ["Step 5 of 5, testing, 1 run"]


def test_python_gives_the_commands_answer(measured, monkeypatch):
    folder, arguments, summary, _ = measured
    monkeypatch.chdir(folder)
    device = package.fit(arguments[0], pulse_voltage="2V,-2V", pulse_width="1us")
    overrides = {"data": "generated-digits", "train.samples": 1500, "test.samples": 300}
    assessment = package.assess(device, rules=["querlioz2013"], overrides=overrides, seeds=2)
    assert dict(assessment) == summary
    assert assessment.page.exists() and "srcdoc" in assessment._repr_html_()


def test_a_device_that_no_pulse_moves_is_told_that_it_cannot_learn(tmp_path):
    summary, messages = assessed("querlioz2013", "memristor.alpha_p=0", "memristor.alpha_m=0", *SHORT, cwd=tmp_path)
    assert summary["rules"]["querlioz2013"]["verdict"] == "cannot learn"
    assert "cannot learn" in messages and "cannot learn" in Path(summary["page"]).read_text(encoding="utf-8")


def test_smoke_takes_a_device_through_all_three_rules_and_claims_nothing(tmp_path):
    summary, _ = assessed("lewden2019", "preset=smoke", cwd=tmp_path)
    assert list(summary["rules"]) == ["querlioz2013", "lewden2019", "payvand2020"]
    for rule in summary["rules"].values():
        assert rule["verdict"] == "inconclusive"
        assert all(0 <= rule[name] <= 1 for name in ("as_published", "adapted", "reference"))
    own = summary["rules"]["lewden2019"]
    assert own["as_published"] == own["reference"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "name one or two files"),
        (("jo201",), "jo2010"),
        (("jo2010", "--rules", "querlios"), "querlioz2013"),
        (("jo2010", "--compare", "gong"), "gong2018"),
        (("jo2010", "model.outputs=-1"), "model.outputs"),
        (("jo2010", "--output", "."), "new or empty folder"),
    ],
)
def test_bad_input_is_refused_in_one_line_before_any_run(arguments, message, tmp_path):
    (tmp_path / "fit.csv").write_text("the user's own")
    done = respike("assess", *arguments, cwd=tmp_path)
    assert message in done.stderr.splitlines()[-1] and "Traceback" not in done.stderr and done.returncode == 2
    assert not stored(tmp_path) and (tmp_path / "fit.csv").read_text() == "the user's own"
