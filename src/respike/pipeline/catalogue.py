"""The papers, as `conf/paper/` and `conf/claims/` declare them."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from respike.config import CONF, for_preset, options, read_yaml
from respike.errors import InputError
from respike.outcome import Basis
from respike.settings import validate


@dataclass(frozen=True)
class Series:
    """Runs that make one curve. A value of the form `{smoke: ..., default: ...}` depends on the preset."""

    name: str = ""
    experiment: str | None = None  # if it is not the item's
    sweep: dict[str, Any] = field(default_factory=dict)  # a column's name and its values; columns are crossed
    fix: dict[str, Any] = field(default_factory=dict)  # overrides that define the series; `$column` is a swept value
    prefer: dict[str, Any] = field(default_factory=dict)  # overrides that yield to the user's
    repeats: Any = 1  # with consecutive seeds
    optional: bool = False  # left out where its data are missing

    def points(self, preset: str) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
        """Each point's swept values, with the overrides that it fixes."""
        for values in itertools.product(*(for_preset(axis, preset) or [] for axis in self.sweep.values())):
            point = dict(zip(self.sweep, values, strict=True))
            columns = {f"${name}": value for name, value in point.items()}
            yield point, {key: columns.get(str(value), value) for key, value in chosen(self.fix, preset).items()}


def chosen(overrides: dict[str, Any], preset: str) -> dict[str, Any]:
    """The overrides that hold in a preset."""
    values = {key: for_preset(value, preset) for key, value in overrides.items()}
    return {key: value for key, value in values.items() if value is not None or overrides[key] is None}


@dataclass(frozen=True)
class Claim:
    """A finding of the paper, and how to read our value of it from an item's table."""

    id: str
    statement: str
    place: str  # in the paper
    value: str  # a column, or an expression of columns
    unit: str = ""
    where: dict[str, Any] = field(default_factory=dict)  # columns, and the value or values of the rows that count
    reduce: Literal["mean", "min", "max", "sum"] = "mean"
    minus: dict[str, Any] | None = None  # other rows, whose mean is subtracted
    paper_value: float | None = None
    expected: float | None = None  # what a finding without a number implies, such as 0 for "no effect"
    tolerance: float = 0
    compare: Literal["within", "at_least", "at_most"] = "within"
    basis: Basis = "paper"  # if it is weaker than that of the runs

    def __post_init__(self) -> None:
        if (self.paper_value is None) == (self.expected is None):
            raise ValueError("give either paper_value or expected")


_Claims = dict[str, tuple[Claim, ...]]  # by item


@dataclass(frozen=True)
class Item:
    """A numbered figure or table of a paper, or a result beyond it."""

    title: str
    experiment: str
    series: tuple[Series, ...] = (Series(),)
    tabulate: str | None = None  # module:function, from stored runs to a table; by default a row for each run
    draw: str | None = None  # module:function, from the table and the paper's values to a figure
    caption: str = ""
    claims: tuple[Claim, ...] = ()


@dataclass(frozen=True)
class Paper:
    title: str
    citation: str
    items: dict[str, Item]
    doi: str | None = None


@functools.cache
def papers() -> dict[str, Paper]:
    """In the order of the years that their names end in."""
    return {name: _paper(name) for name in sorted(options("paper"), key=lambda name: name[-4:])}


def _paper(name: str) -> Paper:
    paper = _read(Paper, CONF / "paper" / f"{name}.yaml")
    items = paper.items | _parts(dict[str, Item], CONF / "paper" / name)
    claims = _parts(_Claims, CONF / "claims" / name)
    if name in options("claims"):
        claims |= _read(_Claims, CONF / "claims" / f"{name}.yaml")
    if strays := claims.keys() - items.keys():
        raise InputError(f"conf/claims/{name} names items that the paper lacks: {', '.join(sorted(strays))}")
    items = {key: dataclasses.replace(item, claims=claims.get(key, ())) for key, item in items.items()}
    return dataclasses.replace(paper, items=items)


def _parts(kind: Any, folder: Path) -> dict[str, Any]:
    """A long paper keeps further items, and their claims, in a folder of its name: a file for each part."""
    return {key: entry for file in sorted(folder.glob("*.yaml")) for key, entry in _read(kind, file).items()}


def _read(kind: Any, file: Path) -> Any:
    content = read_yaml(file)
    try:
        # Keys that start with a dot only hold YAML anchors.
        return validate(kind, {key: value for key, value in content.items() if not key.startswith(".")})
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
