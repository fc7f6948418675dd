"""The report, the console's headlines and the manual's tables, from made-up tables of a user's study."""

import base64
import html
import json
import os
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
import yaml
from matplotlib.figure import Figure
from support import REPOSITORY, require

from respike.pipeline.claims import judge
from respike.pipeline.headlines import headline_text
from respike.pipeline.plan import Plan
from respike.pipeline.report import render
from respike.store import to_json
from respike.tables import write_table

PAPER = {
    "title": "A study",
    "citation": "Smith 2024",
    "result": "It learns <b>well</b>.",
    "notes": {"subset": "Only a part was there."},
    "items": {
        "fig1": {"title": "Rates", "experiment": "none", "draw": "none:none", "featured": True},
        "table1": {"title": "Counts", "experiment": "none"},
    },
}
RATE = {"place": "here", "value": "rate", "unit": "%", "tolerance": 2}
CLAIMS = {
    "fig1": [
        {**RATE, "id": "main", "statement": "The main rate.", "paper_value": 81, "headline": True},
        {**RATE, "id": "high", "statement": "A higher rate.", "paper_value": 90, "cause": "Too few labels."},
        {**RATE, "id": "higher", "statement": "The highest rate.", "paper_value": 95},
        {**RATE, "id": "absent", "statement": "Another size.", "paper_value": 90, "where": {"size": 9}},
        {**RATE, "id": "built", "statement": "It is wired so.", "paper_value": 80, "kind": "check"},
    ],
    "table1": [{**RATE, "id": "slip", "statement": "A slip.", "paper_value": 8, "kind": "check"}],
}


def make(plan, name, rates=(79, 81), basis="paper"):
    """Store an item as the pipeline would, with a table of these rates."""
    stem, item = plan.folder / name, plan.items[name]
    stem.parent.mkdir(parents=True, exist_ok=True)
    table = pd.DataFrame({"size": 1, "rate": rates, "basis": basis, "run": ["a", "b"]})
    write_table(table, stem.with_suffix(".csv"))
    claims = [judge(name, claim, table, 2) for claim in item.claims] if name.startswith("study") else []
    summary = {"runs": ["a", "b"], "data": ["Some digits"], "engines": [], "cpus": ["a CPU"], "claims": claims}
    stem.with_suffix(".json").write_text(to_json(summary))
    for suffix in (".png", ".pdf") if item.draw else ():
        Figure(figsize=(14, 4), dpi=100).savefig(stem.with_suffix(suffix))


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder, content in ("paper", PAPER), ("claims", CLAIMS):
        (tmp_path / "own" / folder).mkdir(parents=True)
        (tmp_path / "own" / folder / "study.yaml").write_text(yaml.safe_dump(content))
    plan = Plan("quick", config_dir=str(tmp_path / "own"))
    make(plan, "study/fig1")
    make(plan, "study/table1")
    return plan


def words(page, id):
    """The text of one claim in the page."""
    entry = re.search(rf'<li id="{id}".*?>(.*?)</li>', page, re.DOTALL)[1]
    return " ".join(html.unescape(re.sub("<.*?>", " ", entry)).split())


def test_each_claim_reads_as_what_it_is(plan):
    page = render(plan)
    assert words(page, "study.fig1.main").startswith("reproduced Headline.")
    assert words(page, "study.fig1.high").endswith("Cause Too few labels.")
    assert words(page, "study.fig1.higher").endswith("The cause is unknown.")
    assert words(page, "study.fig1.absent").startswith("not run") and "agree" not in words(page, "study.fig1.absent")
    assert words(page, "study.fig1.built").startswith("passes")
    assert words(page, "study.table1.slip").startswith("fails")


def test_the_page_carries_its_files_and_needs_no_network(plan):
    page = render(plan)
    assert not re.search(r"<script|<link[^>]*href=\"(?!data:)|src=\"(?!data:)|url\(", page)
    carried = dict(re.findall(r'download="(.*?)" href="data:[^,]*,(.*?)"', page))
    for file in "study/fig1.csv", "study/fig1.pdf", "study/table1.csv":
        assert base64.b64decode(carried[file.replace("/", "_")]) == (plan.folder / file).read_bytes()


def test_a_users_text_stays_text(plan):
    plan.words = ["data.path=<img onerror=x>"]
    page = render(plan)
    assert "<img onerror" not in page and "&lt;img onerror" in page and "It learns &lt;b&gt;" in page


def test_an_item_that_is_being_made_again_shows_no_old_value(plan):
    assert headline_text(plan, ["study"]).startswith("study: holds (1 confirmed)")
    assert headline_text(plan, ["study"], pending=["study/fig1"]).startswith("study: not settled here (1 pending)")
    assert "80 ± 1.4" in render(plan) and "80 ± 1.4 %</strong></span>" not in render(plan, ["study/fig1"])


def test_an_item_whose_figure_is_not_drawn_yet_is_pending(plan):
    (plan.folder / "study/fig1.png").unlink()
    assert "not made yet" in re.search(r'<article id="study/fig1">.*?</article>', render(plan), re.DOTALL)[0]


def test_a_variation_shows_the_defaults_value(plan):
    varied = Plan("quick", "seed=7", plan.config_dir)
    make(varied, "study/fig1", rates=(60, 60))
    assert re.search(r"Ours 60 % .* Default 80 ± 1.4 %", words(render(varied), "study.fig1.main"))
    assert headline_text(varied).startswith("A variation, not the reproduction")


def test_the_console_names_the_numbers_and_the_data(plan):
    make(plan, "study/fig1", basis="subset")
    text = " ".join(headline_text(plan, ["study"]).split())
    assert "Paper: 81 %. Ours: 80 ± 1.4 %, supported." in text
    assert text.endswith("Data: Some digits. Only a part was there.")


def test_a_summary_from_before_claims_had_kinds_opens(plan):
    path = plan.folder / "study/fig1.json"
    summary = json.loads(path.read_text())
    for entry in summary["claims"]:
        for key in "kind", "headline", "beyond", "better", "cause":
            del entry[key]
        if entry["value"] is None:
            entry |= {"agrees": False, "verdict": "differs"}
    path.write_text(json.dumps(summary))
    page = render(plan)
    assert words(page, "study.fig1.built").startswith("passes") and words(page, "study.fig1.absent").startswith(
        "not run"
    )


def chromium(folder, *arguments):
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    require(program, "needs Chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    options = [f"--{flag}" for flag in (*flags.split(), "disable-sync", f"user-data-dir={folder / 'profile'}")]
    options += ["--no-sandbox"] if os.geteuid() == 0 else []
    return subprocess.run(
        [program, *options, *arguments], capture_output=True, text=True, check=True, timeout=120
    ).stdout


MEASURE = """
const page = this.contentDocument, root = page.documentElement, seen = {};
const shown = () => [...page.querySelectorAll('.claims li')].filter(li => li.checkVisibility())
    .map(li => li.id.split('.')[2]);
seen.overflow = root.scrollWidth - root.clientWidth;
seen.pictures = [...page.images].filter(image => image.naturalWidth > 0).length;
seen.broken = [...page.querySelectorAll('a')].filter(a => a.getAttribute('href')[0] == '#')
    .filter(a => !page.getElementById(a.getAttribute('href').slice(1))).length;
seen.counted = [...page.querySelectorAll('.count')].reduce((sum, cell) => sum + +cell.textContent, 0);
root.scrollTop = root.scrollHeight;
seen.contents_in_view = root.scrollTop > 0 && Math.abs(page.querySelector('nav').getBoundingClientRect().top) < 1;
for (const choice of ['all', 'differs', 'fails', 'quoted']) {
    page.getElementById('filter').value = choice;
    seen[choice] = shown();
}
seen.says_none = page.getElementById('nothing').checkVisibility();
document.body.textContent = JSON.stringify(seen);
"""


@pytest.mark.parametrize("width", [360, 1280])
def test_in_a_browser_the_page_fits_and_filters(plan, tmp_path, width):
    # A headless window cannot be as narrow as a phone, but a frame can.
    attributes = f'width="{width}" height="700" onload="{html.escape(MEASURE)}" srcdoc="{html.escape(render(plan))}"'
    (tmp_path / "frame.html").write_text(f'<meta charset="utf-8"><iframe {attributes}></iframe>', encoding="utf-8")
    seen = json.loads(re.search(r"\{.*\}", chromium(tmp_path, "--dump-dom", (tmp_path / "frame.html").as_uri()))[0])
    assert seen == {
        "overflow": 0,
        "pictures": 2,  # once among the key figures
        "broken": 0,
        "counted": 4,  # the findings, and no check
        "contents_in_view": True,
        "all": ["main", "high", "higher", "absent", "slip"],  # a check is folded, unless it fails
        "differs": ["high", "higher"],
        "fails": ["slip"],
        "quoted": [],
        "says_none": True,
    }


def test_the_report_prints_each_paper_from_a_new_page(plan, tmp_path):
    (tmp_path / "report.html").write_text(render(plan), encoding="utf-8")
    chromium(tmp_path, f"--print-to-pdf={tmp_path / 'report.pdf'}", (tmp_path / "report.html").as_uri())
    pages = len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "report.pdf").read_bytes()))
    assert len(plan.papers) < pages < len(plan.items)


def test_the_manual_gets_findings_and_headlines_but_no_checks(plan):
    name, table = "lewden2019/fig3", pd.DataFrame({"stdp": ["flag", "overlap"], "recognition_rate": [0.92, 0.5]})
    table = table.assign(classes_found=3, training_recordings=100, basis="subset")
    make(plan, name)
    path = plan.folder / f"{name}.json"
    claims = [judge(name, claim, table, 2) for claim in plan.items[name].claims]
    path.write_text(to_json(json.loads(path.read_text()) | {"claims": claims}))
    page, readme = Path("docs/papers/page.md"), Path("README.md")
    page.parent.mkdir(parents=True)
    page.write_text("<!-- verdicts lewden2019/* -->\nold\n<!-- /verdicts -->\n")
    readme.write_text("Above\n<!-- headlines -->\nold\n<!-- /headlines -->\nBelow\n")

    runpy.run_path(str(REPOSITORY / "docs/verdicts.py"))["main"](plan.folder / "claims.json", Path())
    for text in page.read_text(encoding="utf-8"), readme.read_text(encoding="utf-8"):
        assert "\nold" not in text and "92 %" in text and "official training set" in text and "17,288" not in text
    assert "**not settled here**" in readme.read_text(encoding="utf-8")
