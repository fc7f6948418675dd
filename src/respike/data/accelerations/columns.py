"""One accelerometer table: which columns hold the axes, the class and the person, and in what unit."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from respike.data.accelerations import units
from respike.data.accelerations.logs import MOST_CLASSES
from respike.data.accelerations.units import in_g
from respike.data.layouts import ClassesFrom
from respike.data.spreadsheets.notation import is_missing, plain
from respike.data.spreadsheets.tables import Column, Table, read_table
from respike.data.vocabulary import ACCELEROMETER, OTHER_SENSOR, mentions
from respike.errors import InputError

_LABEL = re.compile(r"(activity|class|label|target|category|action|gt|act)(e?s| ?(id|name|code|type|label))?")
_STATE = re.compile(r"state(s| ?(id|name|code|type|label))?")  # of the person, or else of the phone
_PERSON = re.compile(r"(subject|user|person|participant|volunteer|subj|sub|proband)( ?(id|no|nr|number|name|code))?")
_OTHER_SENSOR = re.compile(r"gyr|mag|rot|angle|angul|orient|attit|quat|euler|pos|vel|speed|compass")
_ACCELERATION = re.compile(r"acc|^a$|^g ?f|beschl")
_WITHOUT_GRAVITY = re.compile(r"user|linear|\blin|body")
_SET_UNIT = "set data.unit to g, mg or m/s2, or to the counts that make 1 g"

Reference = int | str  # a column's position from 1, or its heading
Offset = float | tuple[float, float, float]


@dataclass(frozen=True)
class Hints:
    """The keys of the data config that settle what the files leave open."""

    files: str | None
    axes: tuple[Reference, Reference, Reference] | None
    label: Reference | None
    classes_from: ClassesFrom | None
    subject: Reference | None
    unit: float | str | None
    offset: Offset | None
    check_gravity: bool
    decimal: str | None
    encoding: str | None
    sheet: str | None


@dataclass(frozen=True, eq=False)
class Content:
    """What one table holds."""

    g: np.ndarray  # rows x 3, with NaN where a value is missing
    size: units.Size
    likeness: int
    label: tuple[str, list[str]] | None  # the column that is named for the class, and each row's class
    possible_labels: dict[Reference, list[str]]  # other columns that repeat a few values
    people: list[str] | None
    reading: str  # how it was understood, for the user


class NoAccelerations(InputError):
    """A table was read, but shows no acceleration. Beside tables of a greater `likeness`, it is a side file."""

    def __init__(self, message: str, likeness: int = 0) -> None:
        super().__init__(message)
        self.likeness = likeness


def canonical(name: str) -> str:
    """One spelling for `Walk` and `walk.`, and for `1` and `1.0`."""
    words = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", words).rstrip(".,; ")


def read(path: Path, hints: Hints) -> Content:
    try:
        table = read_table(path, decimal=hints.decimal, encoding=hints.encoding, sheet=hints.sheet, option="data.")
    except InputError as error:
        raise NoAccelerations(str(error)) if "holds no rows of numbers" in str(error) else error from None
    _check_one_sensor(table)
    person = _named(table, hints.subject, "subject", _PERSON)
    label = None if hints.classes_from else _named(table, hints.label, "label", _LABEL)
    parts = _axes(table, hints, [column for column in table.columns if column not in (label, person)])
    used = [person, *(column for part in parts for column in part)]
    possible = [] if label else _possible_labels([column for column in table.columns if column not in used])
    g, unit = _accelerations(table, parts, hints)
    size = units.size_of(g)
    if size == "odd" and hints.check_gravity:
        raise _no_accelerations(
            table,
            f"in {unit}, its mean is {units.mean_in_words(g)} and its usual size {units.usual_size(g):.3g} g, which is "
            "neither gravity nor motion without it; check data.axes and data.unit, set data.offset to the reading at "
            "0 g, or set data.check_gravity=false if it is right",
        )
    return Content(
        g,
        size,
        _likeness(table),
        (label.label, _words(label)) if label else None,
        {column.name or column.position: _words(column) for column in possible},
        _words(person) if person else None,
        f"axes from {' plus '.join(map(_listed, parts))}, in {unit}",
    )


def _check_one_sensor(table: Table) -> None:
    """Refuse a log in which the sensors take turns, with a column that says whose each row is."""
    for column in table.columns:
        if not column.numeric and len(names := set(column.text)) <= MOST_CLASSES:
            own, other = (
                {name for name in names if mentions(sensor, name)} for sensor in (ACCELEROMETER, OTHER_SENSOR)
            )
            if own and other - own:
                raise InputError(
                    f"{table.path}: {column.label} shows rows of several sensors, such as {min(other - own)!r}; "
                    f"keep only those of {min(own)!r}"
                )


def _likeness(table: Table) -> int:
    """How much a table looks like an accelerometer's: 2 with headings of axes, 1 with three columns of fractions."""
    if sensors := _sensors(table.columns):
        return 2 * any(not _is_other_sensor(name, axes) for name, axes in sensors.items())
    return int(sum(column.numeric and _has_fractions(column) for column in table.columns) >= 3)


def _no_accelerations(table: Table, cause: str) -> NoAccelerations:
    return NoAccelerations(f"{table.path}: {cause}", _likeness(table))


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
    listed = _listed(table.columns)
    raise _no_accelerations(table, f"has no filled column {reference!r}, which data.{key} names; it has {listed}")


def _named(table: Table, reference: Reference | None, key: str, heading: re.Pattern[str]) -> Column | None:
    if reference is not None:
        return _column(table, reference, key)
    found = [column for column in table.columns if heading.fullmatch(_spaced(column.name))]
    found = [column for column in found if not column.numeric] or found  # a name says more than its code
    if len(found) > 1:
        raise InputError(f"{table.path}: several columns may hold the {key}; set data.{key} to one of {_listed(found)}")
    return found[0] if found else None


def _possible_labels(columns: Sequence[Column]) -> list[Column]:
    """The columns that repeat a few words, or else those without a heading that repeat whole numbers."""
    few = [column for column in columns if len(set(column.cells)) <= min(MOST_CLASSES, len(column.cells) - 1)]
    states = [column for column in columns if _STATE.fullmatch(_spaced(column.name))]
    words = [column for column in few if not column.numeric and not re.match(r"\d|.*\d:\d\d", column.text[0])]
    numbers = [column for column in few if column.numeric and not column.name and not _has_fractions(column)]
    return states or words or numbers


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
    sensors = _sensors(columns)
    whole = {
        name: [axes[letter][0] for letter in "xyz"]
        for name, axes in sensors.items()
        if [len(axes[letter]) for letter in "xyz"] == [1, 1, 1] and not _is_other_sensor(name, axes)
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
    listed = _listed(table.columns)
    raise _no_accelerations(
        table, f"cannot tell which three columns hold the acceleration; set data.axes=[X,Y,Z] from {listed}"
    )


def _sensors(columns: Sequence[Column]) -> dict[str, dict[str, list[Column]]]:
    """The columns whose headings name an axis, by sensor and by letter."""
    sensors: dict[str, dict[str, list[Column]]] = defaultdict(lambda: defaultdict(list))
    for column in columns:
        if axis := _axis(column.name):
            sensors[axis[1]][axis[0]].append(column)
    return sensors


def _is_other_sensor(name: str, axes: dict[str, list[Column]]) -> bool:
    stated = (column.unit for columns in axes.values() for column in columns)
    return bool(_OTHER_SENSOR.search(name)) or any(map(units.is_of_another_sensor, stated))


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
        first, *rest = (np.column_stack([table.numbers(axis) * size(axis) for axis in part]) for part in parts)
        return sum(rest, first - np.multiply(hints.offset or 0, [size(axis) for axis in parts[0]]))

    axes = [axis for part in parts for axis in part]
    stated = list(dict.fromkeys(axis.unit for axis in axes if in_g(axis.unit)))
    for axis in axes:
        if units.is_of_another_sensor(axis.unit):
            raise NoAccelerations(f"{table.path}: {axis.label} is in {axis.unit!r}, which is no acceleration")
        if axis.unit and not in_g(axis.unit) and hints.unit is None:
            garbled = f"; it was read as {table.form}, so check data.encoding, or" * (not axis.unit.isascii())
            raise InputError(f"{table.path}: {axis.label} is in {axis.unit!r}{garbled or ';'} {_SET_UNIT}")
    unit: float | str
    if stated and (hints.unit is None or all(in_g(axis.unit) for axis in axes)):
        unit, words = stated[0], " and ".join(stated)
    elif hints.unit is not None:
        unit, words = hints.unit, hints.unit if isinstance(hints.unit, str) else f"counts of 1/{hints.unit:g} g"
    elif judged := units.unit_by_gravity(values := added(lambda axis: 1)):
        unit, words = judged, f"{judged} (judged by their size)"
    else:
        usual = units.usual_size(values)
        raise _no_accelerations(
            table, f"states no unit, and its usual size of {usual:.3g} is not gravity's; {_SET_UNIT}"
        )
    return added(lambda axis: in_g(axis.unit) or in_g(unit) or np.nan), words
