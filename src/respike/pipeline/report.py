"""`report.html`: one page that needs no other file."""

import base64
import json
import struct
from collections import Counter
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
from pandas import isna
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from respike.outcome import BASIS_MEANING
from respike.pipeline.claims import VERDICTS, number, target_text, value_text
from respike.pipeline.plan import Plan
from respike.system import machine
from respike.tables import read_table

_MOST_ROWS = 60  # of a table that has no figure
_MOST_COLUMNS = 7  # of a table beside its claims
_MOST_PIXELS = 1300  # of a figure beside its claims; a wider one would shrink until its text cannot be read
_UNITS = {"percent": "%", "kb": "kb", "ms": "ms", "V": "V", "Hz": "Hz"}  # by the last word of a column's name
_ACRONYMS = {"fifo": "FIFO"}
_SOURCES = {"paper": "ours", "quoted": "quoted"}


def render(plan: Plan) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("respike.pipeline"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters.update(target_text=target_text, value_text=value_text)
    sections: list[dict[str, Any]] = []
    for name, paper in plan.papers.items():
        items = [_item(plan, f"{name}/{key}") for key in paper.items]
        counts = Counter(claim["verdict"] for item in items for claim in item["claims"])
        sections.append({"name": name, "paper": paper, "entries": items, "counts": counts})
    return environment.get_template("report.html").render(
        sections=sections,
        preset=plan.preset,
        overrides=plan.words,
        command=plan.command(),
        verdicts=VERDICTS,
        bases=BASIS_MEANING,
        cpus=sorted({cpu for section in sections for item in section["entries"] for cpu in item["cpus"]}),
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


def _item(plan: Plan, name: str) -> dict[str, Any]:
    item, stem = plan.items[name], plan.folder / name
    numbered = stem.name.startswith(("fig", "table"))
    image = _image(stem.with_suffix(".png")) if item.draw else {}
    table = {} if item.draw else _table(stem.with_suffix(".csv"))
    return json.loads(stem.with_suffix(".json").read_text(encoding="utf-8")) | {
        "name": name,
        "label": label(stem.name) if numbered or stem.name.startswith("beyond_") else None,
        "numbered": numbered,
        "title": item.title,
        "caption": item.caption,
        "command": plan.command(name),
        "image": image,
        "table": table,
        "broad": image["width"] > _MOST_PIXELS if image else len(table["headings"]) > _MOST_COLUMNS,
    }


def _image(path: Path) -> dict[str, Any]:
    png = path.read_bytes()
    (width,) = struct.unpack_from(">I", png, 16)  # the first field of a PNG's header
    return {"data": base64.b64encode(png).decode(), "width": width}


def _table(path: Path) -> dict[str, Any]:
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
        return "" if isna(value) else number(value)
    return str(value)
