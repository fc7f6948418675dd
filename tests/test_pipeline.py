"""The whole pipeline under the preset `smoke`, from a wheel, in an empty folder and without any data."""

import html
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from support import REPOSITORY, require, respike

from respike.pipeline.catalogue import papers
from respike.pipeline.plan import Plan
from respike.pipeline.report import render
from respike.store import StoredRun

CLAIM_KEYS = "id paper item statement unit paper_value value spread runs tolerance basis agrees verdict"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in ("src", "conf", "models", "experiments", "figures"):
        shutil.copytree(REPOSITORY / name, source / name, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(REPOSITORY / name, source)
    pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([*pip, "."], cwd=source, check=True)
    return next(source.glob("*.whl"))


def install(wheel, folder):
    """Returns a function that runs the command of that copy, in an empty folder."""
    zipfile.ZipFile(wheel).extractall(folder / "site")
    (folder / "my study").mkdir()

    def command(*arguments):
        done = respike(*arguments, cwd=folder / "my study", PYTHONPATH=str(folder / "site"))
        assert done.returncode == 0, done.stderr
        return done

    return command


def modified(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def study(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    command = install(wheel, folder)
    command("reproduce", "preset=smoke")
    return folder / "my study", command


def test_every_item_has_its_files_and_every_claim_its_keys(study):
    folder, plan = study[0], Plan("smoke")
    assert all((folder / file).stat().st_size for name in plan.items for file in plan.files(name))
    claims = json.loads((folder / "results/smoke/claims.json").read_text())
    assert len({claim["id"] for claim in claims}) == sum(len(item.claims) for item in plan.items.values())
    assert all(claim.keys() >= set(CLAIM_KEYS.split()) for claim in claims)


def test_generated_data_give_no_verdict(study):
    claims = json.loads((study[0] / "results/smoke/querlioz2013/fig7.json").read_text())["claims"]
    assert {(claim["basis"], claim["verdict"]) for claim in claims} == {("synthetic", "indicative")}


def test_a_second_call_changes_nothing(study):
    folder, command = study
    before = modified(folder / "results")
    command("reproduce", "preset=smoke")
    assert modified(folder / "results") == before


def test_a_variation_leaves_the_reproduction_alone(study):
    folder, command = study
    before = modified(folder / "results/smoke")
    command("reproduce", "querlioz2013/fig4", "preset=smoke", "model.pulses.t_PRE=10ms", "data.path=run #2: it's new")
    (varied,) = folder.glob("results/smoke-*/querlioz2013/fig4.json")
    assert json.loads(varied.read_text())["claims"][0]["value"] == 10
    assert modified(folder / "results/smoke") == before


def test_an_edited_equation_changes_the_result_on_both_engines_and_reruns_only_what_it_affects(wheel, tmp_path):
    command, results = install(wheel, tmp_path), tmp_path / "my study/results"
    equations = tmp_path / "site/respike/models/querlioz2013/network.py"

    def largest_steps():
        command("reproduce", "querlioz2013/fig4", "querlioz2013/fig9", "preset=smoke")
        steps = []
        for engine in ("numpy", "crossbar"):
            result = json.loads(command("run", "experiment=querlioz2013_pairing", f"engine={engine}").stdout)
            steps.append(StoredRun(result["provenance"]["id"], results=results).arrays["change"].max())
        return steps

    first, before = largest_steps(), modified(results / "smoke")
    equations.write_text(equations.read_text() + "# Only a comment.\n")
    command("reproduce", "querlioz2013/fig4", "preset=smoke")
    assert modified(results / "smoke") == before

    equations.write_text(
        equations.read_text().replace("int(active) * {potentiation}", "int(active) * 2 * {potentiation}")
    )
    assert largest_steps() == pytest.approx([2 * step for step in first], rel=1e-3)
    changed = {path.name for path, time in modified(results / "smoke").items() if before[path] != time}
    assert "fig4.png" in changed and all(name.startswith("fig4.") for name in changed)


def chromium(folder, *arguments):
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    require(program, "needs Chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    options = [f"--{flag}" for flag in (*flags.split(), "disable-sync", f"user-data-dir={folder / 'profile'}")]
    options += ["--no-sandbox"] if os.geteuid() == 0 else []
    return subprocess.run(
        [program, *options, *arguments], capture_output=True, text=True, check=True, timeout=120
    ).stdout


@pytest.mark.parametrize("width", [360, 1280])
def test_the_report_stands_alone_and_fits_the_screen(study, tmp_path, width):
    report, plan = (study[0] / "results/smoke/report.html").read_text(), Plan("smoke")
    assert not re.search(r"<script|<link[^>]*href=\"(?!data:)|src=\"(?!data:)|url\(", report)
    measure = """const page = this.contentDocument; document.body.textContent = JSON.stringify({
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        pictures: [...page.images].filter(image => image.naturalWidth > 0).length,
        claims: page.querySelectorAll('.claims .verdict').length,
        counted: [...page.querySelectorAll('#summary td + td')].reduce((sum, cell) => sum + +cell.textContent, 0),
        broken: [...page.querySelectorAll('nav a, td a')].filter(a => !page.getElementById(a.hash.slice(1))).length})"""
    # A headless window cannot be as narrow as a phone, but a frame can.
    frame = f'<iframe width="{width}" onload="{measure}" srcdoc="{html.escape(report)}"></iframe>'
    (tmp_path / "frame.html").write_text(frame)
    seen = json.loads(re.search(r"\{.*\}", chromium(tmp_path, "--dump-dom", (tmp_path / "frame.html").as_uri()))[0])
    claims, pictures = (
        sum(len(item.claims) for item in plan.items.values()),
        sum(bool(item.draw) for item in plan.items.values()),
    )
    assert seen == {"overflow": 0, "pictures": pictures, "claims": claims, "counted": claims, "broken": 0}


def test_the_report_prints(study, tmp_path):
    chromium(tmp_path, f"--print-to-pdf={tmp_path / 'report.pdf'}", (study[0] / "results/smoke/report.html").as_uri())
    pages = len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "report.pdf").read_bytes()))
    assert len(papers()) < pages < 2 * len(Plan("smoke").items)


def test_a_users_text_stays_text_in_the_report(study, monkeypatch):
    monkeypatch.chdir(study[0])
    plan = Plan("smoke")
    plan.words = ["data.path=<img onerror=x>"]
    page = render(plan)
    assert "<img onerror" not in page and "&lt;img onerror" in page and "A variation" in page
