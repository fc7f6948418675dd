"""`report.html`: one page that needs no other file."""

import base64
import math
import struct
from collections import Counter
from collections.abc import Collection
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

from respike.outcome import BASIS_MEANING
from respike.pipeline.claims import NOT_RUN, VERDICTS, cause_text, number, paper_text, status, target_text, value_text
from respike.pipeline.headlines import RULE, Summaries, headline, notes, read_summaries, standing, standing_text
from respike.store import RESULTS
from respike.system import machine

if TYPE_CHECKING:
    from respike.pipeline.plan import Plan

_MOST_ROWS = 60  # of a table that has no figure
_MOST_COLUMNS = 7  # of a table beside its claims
_MOST_PIXELS = 1300  # of a figure beside its claims; a wider one would shrink until its text cannot be read
_MOST_BYTES = 2_000_000  # of a file that the page carries; it links to a larger one
_MEDIA = {".csv": "text/csv", ".pdf": "application/pdf", ".png": "image/png"}
_UNITS = {"percent": "%", "kb": "kb", "ms": "ms", "V": "V", "Hz": "Hz"}  # by the last word of a column's name
_ACRONYMS = {"fifo": "FIFO"}
_SOURCES = {"paper": "ours", "quoted": "quoted"}


def render(plan: "Plan", pending: Collection[str] = ()) -> str:
    """The page. It marks as pending the items that lack a file, and those that `pending` names."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("respike.pipeline"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    for wording in cause_text, paper_text, standing, standing_text, status, target_text, value_text:
        environment.filters[wording.__name__] = wording
    summaries = read_summaries(plan.folder, plan.papers, pending)
    defaults = read_summaries(RESULTS / plan.preset, plan.papers) if plan.words else {}
    sections = [_section(plan, name, summaries) for name in plan.papers]
    items = [item for section in sections for item in section["entries"]]
    return environment.get_template("report.html").render(
        sections=sections,
        featured=[item for item in items if item["featured"] and item["image"]],
        pending=sum(not item["made"] for item in items),
        defaults={entry["id"]: entry for summary in defaults.values() for entry in summary["claims"]},
        preset=plan.preset,
        overrides=plan.words,
        command=plan.command(),
        rule=RULE,
        verdicts=(*VERDICTS, NOT_RUN),
        bases=BASIS_MEANING,
        cpus=sorted({cpu for summary in summaries.values() for cpu in summary["cpus"]}),
        versions=machine.versions(),
        commit=machine.commit(),
        today=date.today(),
    )


def label(key: str) -> str:
    """`fig8` is Fig. 8, `table3_4` is Table 3.4, and `beyond_topic` is beyond the paper."""
    for prefix, word in (("fig", "Fig."), ("table", "Table")):
        if key.startswith(prefix):
            return f"{word} {key.removeprefix(prefix).replace('_', '.')}"
    return "Beyond the paper" if key.startswith("beyond_") else key.replace("_", " ").capitalize()


def _section(plan: "Plan", name: str, summaries: Summaries) -> dict[str, Any]:
    paper = plan.papers[name]
    items = [_item(plan, f"{name}/{key}", summaries.get(f"{name}/{key}")) for key in paper.items]
    findings = [entry for item in items for entry in item["findings"]]
    checks = [entry for item in items for entry in (*item["failed"], *item["folded"])]
    return {
        "name": name,
        "paper": paper,
        "headline": headline(name, paper, summaries),
        "notes": notes(paper, findings),
        "entries": items,
        "counts": Counter(status(entry) for entry in findings if not entry["beyond"]),
        "beyond": sum(entry["beyond"] for entry in findings),
        "checks": Counter(map(status, checks)),
    }


def _item(plan: "Plan", name: str, summary: dict[str, Any] | None) -> dict[str, Any]:
    item, stem = plan.items[name], plan.folder / name
    numbered = stem.name.startswith(("fig", "table"))
    claims = summary["claims"] if summary else []
    try:
        shown = _shown(stem, name, drawn=bool(item.draw)) if summary else {}
    except FileNotFoundError:  # its figure is still being drawn
        shown = {}
    return {
        "name": name,
        "label": label(stem.name) if numbered or stem.name.startswith("beyond_") else None,
        "paper": plan.papers[stem.parent.name].short or stem.parent.name,
        "numbered": numbered,
        "title": item.title,
        "caption": item.caption,
        "featured": item.featured,
        "command": plan.command(name),
        "summary": summary,
        "findings": [entry for entry in claims if entry["kind"] == "finding"],
        "failed": [entry for entry in claims if status(entry) == "fails"],
        "folded": [entry for entry in claims if entry["kind"] == "check" and status(entry) != "fails"],
        "made": bool(shown),
        "image": None,
        "broad": False,
    } | shown


def _shown(stem: Path, name: str, drawn: bool) -> dict[str, Any]:
    """An item's figure or else its table, and the addresses of its files."""
    files = {}
    for file in [stem.with_suffix(suffix) for suffix in ([".csv", ".pdf"] if drawn else [".csv"])]:
        files[file.suffix[1:]] = _embedded(file) if file.stat().st_size <= _MOST_BYTES else name + file.suffix
    if not drawn:
        table = _table(stem.with_suffix(".csv"))
        return {"files": files, "table": table, "broad": len(table["headings"]) > _MOST_COLUMNS}
    png = stem.with_suffix(".png")
    width, height = struct.unpack_from(">II", png.read_bytes(), 16)  # the first fields of a PNG's header
    image = {"address": _embedded(png), "width": width, "height": height}
    return {"files": files, "image": image, "broad": width > _MOST_PIXELS}


def _embedded(file: Path) -> str:
    return f"data:{_MEDIA[file.suffix]};base64,{base64.b64encode(file.read_bytes()).decode()}"


def _table(path: Path) -> dict[str, Any]:
    # pandas takes a second to import, and the console's headlines need none of it.
    from pandas.api.types import is_bool_dtype, is_numeric_dtype

    from respike.tables import read_table

    table = read_table(path)
    if table["basis"].nunique() > 1:
        # The bare basis `paper` beside a number of ours would read as the paper's number.
        table["source"] = [_SOURCES.get(basis, f"ours ({basis})") for basis in table["basis"]]
    table = table.drop(columns=["basis", "run"], errors="ignore").dropna(axis="columns", how="all")
    lines = [[_heading(str(name)) for name in table]]
    lines += [[_cell(value) for value in row] for row in table.head(_MOST_ROWS).itertuples(index=False)]
    numeric = [is_numeric_dtype(cells) and not is_bool_dtype(cells) for _, cells in table.items()]
    if len(numeric) > max(_MOST_COLUMNS, 2 * len(lines)):  # a few long rows are easier to read as columns
        numeric = [False, *[True] * (len(lines) - 1)]
        lines = [list(line) for line in zip(*lines, strict=True)]
    return {"headings": lines[0], "rows": lines[1:], "numeric": numeric, "more": max(len(table) - _MOST_ROWS, 0)}


def _heading(column: str) -> str:
    """`memory_kb` is Memory (kb)."""
    *words, last = (_ACRONYMS.get(word, word) for word in column.split("_"))
    text = " ".join([*words, f"({_UNITS[last]})" if words and last in _UNITS else last])
    return text[:1].upper() + text[1:]


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return "" if math.isnan(value) else number(value)
    return str(value)
