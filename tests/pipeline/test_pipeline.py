"""The whole pipeline under the preset `smoke`, with a user's study, from a wheel and without any data."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest
from support import require
from support.installed import EXAMPLE, build_wheel, install, modified

from respike.pipeline.plan import Plan
from respike.pipeline.report import render

CLAIM_KEYS = "id paper item statement unit paper_value value spread runs tolerance basis agrees verdict"
EVERYTHING = "reproduce", "preset=smoke", "--config-dir", EXAMPLE


def smoke():
    return Plan("smoke", config_dir=str(EXAMPLE))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    command = install(build_wheel(tmp_path_factory.mktemp("source")), folder)
    command(*EVERYTHING)
    return folder / "my study", command


def test_every_item_has_its_files_and_every_claim_its_keys(study):
    folder, plan = study[0], smoke()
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
    command(*EVERYTHING)
    assert modified(folder / "results") == before


def test_a_variation_leaves_the_reproduction_alone(study):
    folder, command = study
    before = modified(folder / "results/smoke")
    command("reproduce", "querlioz2013/fig4", "preset=smoke", "model.pulses.t_PRE=10ms", "data.path=run #2: it's new")
    (varied,) = folder.glob("results/smoke-*/querlioz2013/fig4.json")
    assert json.loads(varied.read_text())["claims"][0]["value"] == 10
    assert modified(folder / "results/smoke") == before


def test_a_users_study_is_in_the_claims_and_the_report(study):
    claims = json.loads((study[0] / "results/smoke/claims.json").read_text())
    assert [claim["verdict"] for claim in claims if claim["paper"] == "my_study"] == 3 * ["reproduced"]
    report = (study[0] / "results/smoke/report.html").read_text()
    assert "A neuron circuit that adapts" in report and "respike reproduce --config-dir" in report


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
    report, plan = (study[0] / "results/smoke/report.html").read_text(), smoke()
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
    assert len(smoke().papers) < pages < 2 * len(smoke().items)


def test_a_users_text_stays_text_in_the_report(study, monkeypatch):
    monkeypatch.chdir(study[0])
    plan = smoke()
    plan.words = ["data.path=<img onerror=x>"]
    page = render(plan)
    assert "<img onerror" not in page and "&lt;img onerror" in page and "A variation" in page
