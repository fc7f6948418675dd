"""The manual's links lead somewhere, and its notebook runs."""

import re
import shutil

import nbformat
import pytest
from nbclient import NotebookClient
from support import REPOSITORY

PAGES = sorted([*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/**/*.md"), REPOSITORY / "docs/tour.ipynb"])


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_every_named_file_exists(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"\s]+)', re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    named = re.findall(r"`((?:src|models|experiments|figures|conf|tests|benchmarks|docs)/[\w./-]+)`", prose(page))
    broken += [path for path in named if "smith2024" not in path and not (REPOSITORY / path).exists()]
    assert broken == []


def test_the_tour_is_stored_without_outputs_and_runs(tmp_path):
    tour = nbformat.read(REPOSITORY / "docs/tour.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in tour.cells)
    shutil.copytree(REPOSITORY / "docs/example", tmp_path / "example")
    NotebookClient(tour, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}).get("text/html", "") for cell in tour.cells for output in cell.get("outputs", [])]
    before, after = (page for page in shown if "Firing rate against input current" in page)
    assert "fails" not in before and "fails" in after
