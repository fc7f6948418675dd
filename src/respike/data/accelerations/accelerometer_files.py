"""The user's accelerometer tables: which columns hold the axes, the class and the person, and in what unit."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from respike.data.spreadsheets.notation import is_missing, parse_unit, plain
from respike.data.spreadsheets.tables import Column, Table, read_table
from respike.errors import InputError

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")
MOST_CLASSES = 50
STANDARD_GRAVITY = 9.80665

_LABEL = re.compile(r"(activity|class|label|target|category|state|action|gt|act)(e?s| ?(id|name|code|type|label))?")
_PERSON = re.compile(r"(subject|user|person|participant|volunteer|subj|sub|proband)( ?(id|no|nr|number|name|code))?")
_OTHER_SENSOR = re.compile(r"gyr|mag|rot|angle|angul|orient|attit|quat|euler|pos|vel|speed|compass")
_ACCELERATION = re.compile(r"acc|^a$|^g ?f|beschl")
_WITHOUT_GRAVITY = re.compile(r"user|linear|\blin|body")
_TRAINING, _TESTING = ("train", "training"), ("test", "testing", "val", "valid", "validation")
_SET_UNIT = "set data.unit to g, mg or m/s2, or to the counts that make 1 g"

Reference = int | str  # a column's position from 1, or its heading


@dataclass(frozen=True)
class Hints:
    """The keys of the data config that settle what a file leaves open."""

    axes: tuple[Reference, Reference, Reference] | None
    label: Reference | None
    subject: Reference | None
    unit: float | str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None


@dataclass(frozen=True, eq=False)
class Log:
    """The rows of one file. A class or a person is given for each row, or once for all."""

    g: np.ndarray  # rows x 3, with NaN where a value is missing
    labels: Sequence[str] | str  # empty where missing
    people: Sequence[str] | str
    tests: bool = False  # whether the file's place makes it test data
    reading: str = ""  # how it was understood, for the user


class Place(NamedTuple):
    """What the name and the folders of a file say."""

    folder_class: str
    name_class: str
    person: str
    tests: bool


def places(names: Sequence[str]) -> list[Place]:
    """Read `[train|test/][CLASS/]FILE`, below any folders that all files share."""
    paths = [[*PurePosixPath(name).parent.parts, PurePosixPath(name).stem] for name in names]
    while all(len(path) > 1 and path[0] == paths[0][0] for path in paths):
        paths = [path[1:] for path in paths]
    tops = {path[0].lower() for path in paths}
    is_split = bool(tops & {*_TRAINING} and tops & {*_TESTING}) and tops <= {*_TRAINING, *_TESTING}
    found = []
    for path in paths:
        *folders, stem = path[is_split:] or [""]
        name_class = re.sub(r"[\W_]*\d+\W*$", "", stem) if len(names) > 1 else ""
        tests = is_split and path[0].lower() in _TESTING
        found.append(Place(canonical(folders[0]) if folders else "", canonical(name_class), canonical(stem), tests))
    return found


def canonical(name: str) -> str:
    """One spelling for `Walk` and `walk.`, and for `1` and `1.0`."""
    words = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", words).rstrip(".,; ")


def in_g(unit: float | str) -> float | None:
    """The size in g of a unit of acceleration. A number is the counts that make 1 g."""
    if not isinstance(unit, str):
        return 1 / unit
    parsed = parse_unit(re.sub(r"^(m?)g('?s)?$", r"\1g", plain(unit).lower()))
    if parsed is None or parsed.symbol not in ("g", "m/s^2") or parsed.factor > 1:  # kg is a mass
        return None
    return parsed.factor / (1 if parsed.symbol == "g" else STANDARD_GRAVITY)


def read(path: Path, place: Place, hints: Hints) -> Log:
    table = read_table(path, decimal=hints.decimal, encoding=hints.encoding, sheet=hints.sheet, option="data.")
    person = _named(table, hints.subject, "subject", _PERSON)
    label = _named(table, hints.label, "label", _LABEL)
    parts = _axes(table, hints, [column for column in table.columns if column not in (label, person)])
    used = [column for part in parts for column in part]
    if label is None and not place.folder_class:
        label = _unnamed_label([column for column in table.columns if column not in (*used, person)])
    if label is None and not (place.folder_class or place.name_class):
        raise InputError(
            f"{path}: no column holds the class; set data.label to one of {_listed(table.columns)}, "
            "or make one folder for each class"
        )
    g, unit = _accelerations(table, parts, hints)
    source = label.label if label else "the folders" if place.folder_class else "the file names"
    return Log(
        g,
        _words(label) if label else place.folder_class or place.name_class,
        _words(person) if person else place.person,
        place.tests,
        f"axes from {' plus '.join(map(_listed, parts))}, in {unit}; classes from {source}",
    )


def _listed(columns: Sequence[Column]) -> str:
    names = [column.label.removeprefix("column ") for column in columns[:16]]
    return ", ".join(names) + ", ..." * (len(columns) > 16)


def _spaced(heading: str) -> str:
    """`userAcceleration.x` as `user acceleration x`."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain(heading)).lower()))


def _column(table: Table, reference: Reference, key: str) -> Column:
    for column in table.columns:
        headings = _spaced(column.name), _spaced(f"{column.name} {column.unit}")
        if reference == column.position or (isinstance(reference, str) and _spaced(reference) in headings):
            return column
    raise InputError(
        f"{table.path}: has no filled column {reference!r}, which data.{key} names; it has {_listed(table.columns)}"
    )


def _named(table: Table, reference: Reference | None, key: str, heading: re.Pattern[str]) -> Column | None:
    if reference is not None:
        return _column(table, reference, key)
    found = [column for column in table.columns if heading.fullmatch(_spaced(column.name))]
    found = [column for column in found if not column.numeric] or found  # a name says more than its code
    if len(found) > 1:
        raise InputError(f"{table.path}: several columns may hold the {key}; set data.{key} to one of {_listed(found)}")
    return found[0] if found else None


def _unnamed_label(columns: Sequence[Column]) -> Column | None:
    """The only column that repeats a few words, or else the only one without a heading that repeats whole numbers."""
    few = [column for column in columns if len(set(column.cells)) <= min(MOST_CLASSES, len(column.cells) - 1)]
    words = [column for column in few if not column.numeric and not column.text[0][:1].isdigit()]
    found = words or [column for column in few if column.numeric and not column.name and not _has_fractions(column)]
    return found[0] if len(found) == 1 else None


def _words(column: Column) -> list[str]:
    # A spreadsheet's `NA` is missing, but `none` is a usual name for the class without activity.
    names = {cell: canonical(cell) for cell in set(column.cells)}
    names = {cell: "" if is_missing(cell) and name != "none" else name for cell, name in names.items()}
    return [names[cell] for cell in column.cells]


def _axes(table: Table, hints: Hints, columns: Sequence[Column]) -> list[list[Column]]:
    """The columns x, y and z. Phones store gravity and the rest apart, and then there are two such lists to add."""
    if hints.axes is not None:
        axes = [_column(table, reference, "axes") for reference in hints.axes]
        if len(set(axes)) < 3:
            raise InputError(f"{table.path}: data.axes names one column twice")
        return [axes]
    sensors: dict[str, dict[str, list[Column]]] = defaultdict(lambda: defaultdict(list))
    for column in columns:
        if axis := _axis(column.name):
            sensors[axis[1]][axis[0]].append(column)
    whole = {
        name: [axes[letter][0] for letter in "xyz"]
        for name, axes in sensors.items()
        if [len(axes[letter]) for letter in "xyz"] == [1, 1, 1] and not _OTHER_SENSOR.search(name)
    }
    gravity = [name for name in whole if "grav" in name]
    rest = [name for name in whole if name not in gravity and _WITHOUT_GRAVITY.search(name)]
    others = [name for name in whole if name not in gravity + rest]
    stated = [name for name in others if _ACCELERATION.search(name) or in_g(whole[name][0].unit)]
    if not stated and len(gravity) == len(rest) == 1:
        return [whole[gravity[0]], whole[rest[0]]]
    if len(names := stated or rest or others) == 1:
        return [whole[names[0]]]
    if not sensors:
        numbers = [column for column in columns if column.numeric and not _counts_up(column)]
        numbers = numbers if len(numbers) == 3 else list(filter(_has_fractions, numbers))
        if len(numbers) == 3:
            return [numbers]
    raise InputError(
        f"{table.path}: cannot tell which three columns hold the acceleration; "
        f"set data.axes=[X,Y,Z] from {_listed(table.columns)}"
    )


def _axis(heading: str) -> tuple[str, str] | None:
    """The letter and the sensor's name in `acc_x`, `AccelX`, `x-axis`, `ax` or `xacc`."""
    text = _spaced(heading)
    for pattern in (
        r"\b([xyz])(?:\b|(?=acc|axis|gyr|mag|\d))",
        r"(?:\b[a-z]|acc\w*|g ?f|gyro?|mag|grav)([xyz])(?:\b|\d)",
    ):
        if match := re.search(pattern, text):
            return match[1], " ".join(f"{text[: match.start(1)]} {text[match.end(1) :]}".split())
    return None


def _present(column: Column) -> np.ndarray:
    return column.values[~np.isnan(column.values)]


def _counts_up(column: Column) -> bool:
    """Whether it is a clock or a row number, which may start again now and then."""
    steps = np.diff(_present(column))
    return len(steps) > 3 and bool(np.mean(steps > 0) > 0.9)


def _has_fractions(column: Column) -> bool:
    return bool(np.any(_present(column) % 1))


def _accelerations(table: Table, parts: list[list[Column]], hints: Hints) -> tuple[np.ndarray, str]:
    """The values in g, and the unit that they were in."""

    def added(size: Callable[[Column], float]) -> np.ndarray:
        return np.sum([np.column_stack([table.numbers(axis) * size(axis) for axis in part]) for part in parts], axis=0)

    axes = [axis for part in parts for axis in part]
    stated = list(dict.fromkeys(axis.unit for axis in axes if in_g(axis.unit)))
    if (odd := next((axis for axis in axes if axis.unit and not in_g(axis.unit)), None)) and hints.unit is None:
        raise InputError(f"{table.path}: {odd.label} is in {odd.unit!r}; {_SET_UNIT}")
    unit: float | str
    if stated and (hints.unit is None or all(in_g(axis.unit) for axis in axes)):
        unit, words = stated[0], " and ".join(stated)
    elif hints.unit is not None:
        unit, words = hints.unit, hints.unit if isinstance(hints.unit, str) else f"counts of 1/{hints.unit:g} g"
    else:
        unit = _unit_by_gravity(table.path, added(lambda axis: 1))
        words = f"{unit} (judged by their size)"
    return added(lambda axis: in_g(axis.unit) or in_g(unit) or np.nan), words


def _unit_by_gravity(path: Path, values: np.ndarray) -> str:
    """An accelerometer on a person mostly reads about 1 g."""
    sizes = np.hypot.reduce(values[~np.isnan(values).any(axis=1)], axis=1)
    usual = float(np.median(sizes)) if len(sizes) else 1
    for unit, gravity in ("g", 1), ("m/s2", STANDARD_GRAVITY):
        if 0.7 < usual / gravity < 2:
            return unit
    raise InputError(f"{path}: states no unit, and its usual size of {usual:.3g} is not gravity's; {_SET_UNIT}")
