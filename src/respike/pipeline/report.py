"""`report.html`: one page that needs no other file."""

import base64
import json
from collections import Counter
from datetime import date
from pathlib import Path
from typing import Any

import jinja2

from respike import machine
from respike.outcome import BASIS_MEANING
from respike.pipeline.claims import VERDICTS, number, target_text, value_text
from respike.pipeline.plan import Plan
from respike.tables import read_table

_MOST_ROWS = 60  # of a table that has no figure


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
    return json.loads(stem.with_suffix(".json").read_text(encoding="utf-8")) | {
        "name": name,
        "label": label(stem.name),
        "title": item.title,
        "caption": item.caption,
        "command": plan.command(name),
        "image": base64.b64encode(stem.with_suffix(".png").read_bytes()).decode() if item.draw else None,
        "table": None if item.draw else _table(stem.with_suffix(".csv")),
    }


def _table(path: Path) -> dict[str, Any]:
    table = read_table(path).drop(columns=["basis", "run"], errors="ignore").dropna(axis="columns", how="all")
    rows = [[_cell(value) for value in row] for row in table.head(_MOST_ROWS).itertuples(index=False)]
    return {"columns": [name.replace("_", " ") for name in table], "rows": rows, "more": len(table) - len(rows)}


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else number(value)
    return str(value)
