"""The papers, as `conf/paper/` and `conf/claims/` declare them."""

import dataclasses
import functools
import glob
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from annotated_types import Gt

from respike.configuration.composition import CONF, for_preset, options
from respike.configuration.validation import validate
from respike.configuration.yaml_files import read_yaml
from respike.errors import InputError
from respike.outcome import Basis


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
    """A statement of the paper, and how to read our value of it from an item's table. See docs/guide/claims.md."""

    id: str
    statement: str
    place: str  # in the paper
    value: str  # a column, or an expression of columns
    unit: str = ""
    where: dict[str, Any] = field(default_factory=dict)  # columns, and the value or values of the rows that count
    reduce: Literal["mean", "min", "max", "sum"] = "mean"
    minus: dict[str, Any] | None = None  # other rows, whose mean is subtracted
    over: dict[str, Any] | None = None  # other rows, by whose mean the value is then divided
    paper_value: float | None = None
    expected: float | None = None  # what a finding without a number implies, such as 0 for "no effect"
    tolerance: float = 0
    compare: Literal["within", "at_least", "at_most"] = "within"
    basis: Basis = "paper"  # if it is weaker than that of the runs
    kind: Literal["finding", "check"] = "finding"  # a result that we could contradict, or a test of what we built
    headline: bool = False  # one of the findings that decide whether the paper's main result holds
    beyond: bool = False  # the paper does not state it; true of every claim of an item named beyond_*
    better: Literal["higher", "lower"] | None = None  # the side on which a value of ours would beat the paper's
    cause: str = ""  # shown where ours does not agree

    def __post_init__(self) -> None:
        if (self.paper_value is None) == (self.expected is None):
            raise ValueError("give either paper_value or expected")
        if self.headline and (self.kind == "check" or self.beyond or self.basis == "quoted"):
            raise ValueError("a headline must be a finding of the paper that we simulate")


_Claims = dict[str, tuple[Claim, ...]]  # by item


_Amount = Annotated[float, Gt(0)]


@dataclass(frozen=True)
class Needs:
    """What one run of an item takes at most, for a cluster's scheduler. Each may depend on the preset."""

    minutes: dict[str, _Amount] | _Amount = 10
    gigabytes: dict[str, _Amount] | _Amount = 2
    gpu: dict[str, bool] | bool = False

    def under(self, preset: str) -> tuple[Any, ...]:
        return tuple(for_preset(getattr(self, key.name), preset) or key.default for key in dataclasses.fields(self))


@dataclass(frozen=True)
class Item:
    """A numbered figure or table of a paper, or a result beyond it."""

    title: str
    experiment: str
    series: tuple[Series, ...] = (Series(),)
    tabulate: str | None = None  # module:function, from stored runs to a table; by default a row for each run
    draw: str | None = None  # module:function, from the table and the paper's values to a figure
    caption: str = ""
    needs: Needs = Needs()
    featured: bool = False  # the report also shows its figure below the headlines
    marks: dict[str, float] = field(default_factory=dict)  # values of the paper that it draws but does not claim
    claims: tuple[Claim, ...] = ()

    @property
    def paper_values(self) -> dict[str, float]:
        """What `draw` gets besides the table."""
        return self.marks | {claim.id: claim.paper_value for claim in self.claims if claim.paper_value is not None}

    @property
    def headline(self) -> bool:
        return any(claim.headline for claim in self.claims)


@dataclass(frozen=True)
class Paper:
    title: str
    citation: str
    items: dict[str, Item]
    doi: str | None = None
    short: str = ""  # such as "Querlioz et al. 2013"
    result: str = ""  # its main result, in a plain sentence
    notes: dict[str, str] = field(default_factory=dict)  # by basis: what a reader must know of results that have it


_NAME = re.compile(r"\w[\w-]*")
_RULES = ("reproduce-all", "runs", "table", "figure", "claims", "report")  # a paper's name is a rule's name too


@functools.cache
def papers(config_dir: Path | None = None) -> dict[str, Paper]:
    """Ours in the order of the years that their names end in, then those of the user's folder."""
    own = sorted(options("paper"), key=lambda name: name[-4:])
    folders = [CONF, config_dir] if config_dir else [CONF]
    names = list(dict.fromkeys([*own, *options("paper", config_dir)]))
    for stray in sorted(set(options("claims", config_dir)) - set(names)):
        raise InputError(f"claims/{stray}.yaml has no paper/{stray}.yaml beside it")
    return {name: _paper(name, folders) for name in names}


def _paper(name: str, folders: list[Path]) -> Paper:
    file, *others = _files(folders, f"paper/{glob.escape(name)}.yaml")
    if others:
        raise InputError(f"{others[0]}: respike has a paper of that name; further items go in paper/{name}/*.yaml")
    if name in _RULES or not _NAME.fullmatch(name):
        raise InputError(f"{file}: rename it with letters, digits and _ alone, and as none of {', '.join(_RULES)}")
    paper = _read(Paper, file)
    # A long paper keeps further items, and their claims, in a folder of its name: a file for each part.
    parts = {part: _read(dict[str, Item], part) for part in _files(folders, f"paper/{name}/[!.]*.yaml")}
    items = _joined({file: paper.items} | parts)
    claim_files = _files(folders, f"claims/{name}.yaml") + _files(folders, f"claims/{name}/[!.]*.yaml")
    claims = _joined({part: _read(_Claims, part) for part in claim_files})
    if strays := claims.keys() - items.keys():
        raise InputError(f"claims/{name} names items that the paper lacks: {', '.join(sorted(strays))}")
    items = {key: dataclasses.replace(item, claims=claims.get(key, ())) for key, item in items.items()}
    return dataclasses.replace(paper, items=items)


def _files(folders: list[Path], pattern: str) -> list[Path]:
    return [file for folder in folders for file in sorted(folder.glob(pattern))]


def _joined(parts: dict[Path, dict[str, Any]]) -> dict[str, Any]:
    """What several files hold for each item."""
    joined: dict[str, Any] = {}
    for file, entries in parts.items():
        for key in entries:
            if key in joined:
                raise InputError(f"{file}: another file of that paper has {key} already")
            if not _NAME.fullmatch(str(key)):
                raise InputError(f"{file}: name the item '{key}' with letters, digits and _ alone, as in fig2_1")
        joined |= entries
    return joined


def _read(kind: Any, file: Path) -> Any:
    content = read_yaml(file)
    try:
        # Keys that start with a dot only hold YAML anchors.
        return validate(kind, {key: value for key, value in content.items() if not str(key).startswith(".")})
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
