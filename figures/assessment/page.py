"""Writes the page, which needs no other file, and each of its figures as PDF and CSV."""

import base64
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.assessment import catalogue, conductances, rates, wording
from respike.system import machine
from respike.system.drawing import save, stamp, style
from respike.system.files import write_text
from respike.tables import write_table

_LARGEST_EMBEDDED = 1_000_000  # bytes; a larger file is only linked
_MEDIA = {"pdf": "application/pdf", "csv": "text/csv"}
_DPI, _CSS_PIXELS_PER_INCH = 150, 96


@dataclass(frozen=True)
class Listed:
    """A device as the page lists it."""

    title: str
    merit: Mapping[str, float | None]
    described: list[tuple[str, str]]  # the label and the written value of each figure of merit
    source: str | None


@dataclass(frozen=True)
class Subject:
    """What the page shows of the assessed device, beyond the command's JSON."""

    listed: Listed
    figure: Figure
    table: DataFrame  # behind the figure
    definitions: list[str]  # of the figures of merit


def write(page: Path, summary: Mapping[str, Any], subject: Subject, published: Mapping[str, Listed]) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    with style():
        figures = _figures(page.parent, summary["rules"], subject, published)
    text = environment.get_template("page.html").render(
        **summary,
        subject=subject,
        published=published,
        figures=figures,
        say=wording,
        versions=machine.versions(),
        today=date.today(),
    )
    write_text(page, text)


def _figures(
    folder: Path, rules: Mapping[str, wording.Rule], subject: Subject, published: Mapping[str, Listed]
) -> dict[str, dict[str, Any]]:
    figures = {}

    def add(name: str, table: DataFrame, draw: Callable[[DataFrame], Figure], *shown: wording.Rule) -> None:
        figure = draw(table)
        stamp(figure, _small_print(shown))
        figures[name] = _saved(folder / name, figure, table)

    add("fit", subject.table, lambda _: subject.figure)
    add("rates", rates.tabulate_tests(rules), rates.draw_tests, *rules.values())
    for name, rule in rules.items():
        add(f"conductances_{name}", conductances.tabulate(rule), conductances.draw, rule)
    add("search", rates.tabulate_search(rules), rates.draw_search, *rules.values())
    if len(limits := rates.tabulate_limits(rules)):
        add("limits", limits, rates.draw_limits, *rules.values())
    merit = [{"device": device.title, **device.merit} for device in (subject.listed, *published.values())]
    add("catalogue", DataFrame(merit), catalogue.draw)
    if any(rule["compared"] for rule in rules.values()):
        titles = {name: device.title for name, device in published.items()}
        compared = rates.tabulate_compared(rules, f"{subject.listed.title} (assessed)", titles)
        add("compared", compared, rates.draw_compared, *rules.values())
    return figures


def _small_print(rules: tuple[wording.Rule, ...]) -> list[str]:
    """A figure may travel without the page, so it says itself what it rests on."""
    titles: dict[str, list[str]] = {}
    for rule in rules:
        if rule["basis"] != "paper":
            titles.setdefault(wording.basis(rule), []).append(rule["title"])
    return [f"Basis of {' and '.join(own)}: {basis}." for basis, own in titles.items()]


def _saved(stem: Path, figure: Figure, table: DataFrame) -> dict[str, Any]:
    write_table(table, stem.with_suffix(".csv"))
    save(figure, stem.with_suffix(".pdf"))
    figure.set_layout_engine("none")  # laying it out again would take as long as drawing it
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DPI)
    links = {}
    for suffix, media in _MEDIA.items():
        file = stem.with_suffix(f".{suffix}")
        links[file.name] = _embedded(file.read_bytes(), media) if file.stat().st_size < _LARGEST_EMBEDDED else file.name
    width = round(figure.get_figwidth() * _CSS_PIXELS_PER_INCH)
    return {"picture": _embedded(picture.getvalue(), "image/png"), "width": width, "links": links}


def _embedded(content: bytes, media: str) -> str:
    return f"data:{media};base64,{base64.b64encode(content).decode()}"
