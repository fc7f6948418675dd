"""Events as columns of numbers: text tables and NumPy arrays."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from respike.data.events.recording import Recording, Sensor, stated_sensor
from respike.data.layouts import ClassesFrom
from respike.data.spreadsheets.notation import parse_number, parse_unit, split_heading
from respike.data.spreadsheets.tables import Column, Table, read_table
from respike.data.summaries import remark
from respike.errors import InputError

_HEADINGS = {
    "x": r"(pixel|pos|addr|address)?x(s|pos|position|addr|address|coord|coordinate|pixel)?|col|column|channel",
    "y": r"(pixel|pos|addr|address)?y(s|pos|position|addr|address|coord|coordinate|pixel)?|row",
    "t": r"ts?|times?|timestamps?",
    "p": r"ps?|pol|polarity|polarities|on|onoff|sign",
}
_POLARITY_WORDS = {"on": 1, "true": 1, "+": 1, "off": 0, "false": 0, "-": 0}


@dataclass(frozen=True)
class Hints:
    """What the user says where a file does not. The names are keys of the data config."""

    columns: str | None = None
    time_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sensor: Sensor | None = None
    group: str | None = None
    classes_from: ClassesFrom | None = None


@dataclass(frozen=True, eq=False)
class _Column:
    name: str
    unit: str
    values: np.ndarray


def read_text(path: Path, hints: Hints) -> Recording:
    table = read_table(path, decimal=hints.decimal, encoding=hints.encoding, option="data.")
    if table.titles and any(parse_number(column.name) for column in table.columns):  # an event, taken for the header
        raise InputError(f"{path}: the row above line {table.lines[0]} mixes numbers and text")
    named = hints.columns is None and any(field_of(column.name) for column in table.columns)
    used = [
        column
        for place, column in enumerate(table.columns)
        if (field_of(column.name) if named else (hints.columns or "")[place : place + 1] != "_")
    ]
    columns = [
        _Column(column.name, column.unit, _numbers(table, column) if column in used else column.values)
        for column in table.columns
    ]
    sensor, first = stated_sensor("\n".join(table.titles)), 0
    top = np.array([column.values[0] for column in columns], float)
    if len(top) == 4 and np.isnan(top[2:]).all() and not any(column.name for column in columns):
        # Some sets begin each file with a line of just the width and the height.
        sensor = stated_sensor(f"geometry {top[0]:g} {top[1]:g}")
        first = int(sensor is not None and len(table.lines) > 1)
    columns = [replace(column, values=column.values[first:]) for column in columns]
    return replace(_recording(path, columns, hints, table.lines[first:]), sensor=sensor)


def _numbers(table: Table, column: Column) -> np.ndarray:
    if not column.numeric and all(word.lower() in _POLARITY_WORDS for word in set(column.text)):
        return np.array([_POLARITY_WORDS[word.lower()] for word in column.text])
    return table.numbers(column)


def read_numpy(path: Path, hints: Hints) -> Recording:
    try:
        with path.open("rb") as file:
            stored = np.load(file, allow_pickle=False)
            if not isinstance(stored, np.ndarray):
                names = [name for name in stored if field_of(name) or name == "events" or len(stored) == 1]
                stored = {name: np.asarray(stored[name]) for name in names}
    except PermissionError:
        raise
    except Exception as error:  # a damaged file fails in Python's tokenizer, in zipfile, in zlib or in NumPy
        if "Object arrays" in str(error):
            raise InputError(f"{path}: holds pickled objects, which are never opened; save plain arrays") from None
        raise InputError(f"{path}: is truncated, or not a NumPy file") from None
    return from_array(path, stored, hints) if isinstance(stored, np.ndarray) else from_arrays(path, stored, hints)


def from_arrays(path: Path, arrays: Mapping[str, np.ndarray], hints: Hints) -> Recording:
    """From an array for each field, or from one that holds the events."""
    if "events" in arrays or len(arrays) == 1:
        return from_array(path, arrays.get("events", next(iter(arrays.values()))), hints)
    columns = [_Column(*split_heading(name), np.ravel(values)) for name, values in arrays.items()]
    return _recording(path, columns, hints)


def from_array(where: Path | str, array: np.ndarray, hints: Hints) -> Recording:
    """From an array with named fields, or a plain one with a row or a column for each event."""
    if array.dtype.names:
        return _recording(
            where, [_Column(*split_heading(name), array[name].ravel()) for name in array.dtype.names], hints
        )
    widths = (len(hints.columns),) if hints.columns else (3, 4)
    if array.ndim != 2 or not set(array.shape) & set(widths):
        raise InputError(f"{where}: holds an array of shape {array.shape}, not a list of events with x, y, t and p")
    return _recording(where, [_Column("", "", row) for row in (array.T if array.shape[1] in widths else array)], hints)


def field_of(heading: str) -> str | None:
    """Which of x, y, t and p a heading names."""
    word = re.sub(r"[\W_]", "", heading.lower())
    return next((field for field, pattern in _HEADINGS.items() if re.fullmatch(pattern, word)), None)


def _recording(where: Path | str, columns: list[_Column], hints: Hints, lines: np.ndarray | None = None) -> Recording:
    def refuse_any(faulty: np.ndarray, field: str, fault: str) -> None:
        if faulty.any():
            row = int(faulty.argmax())
            place = f"event {row + 1}" if lines is None else f"line {lines[row]}"
            raise InputError(f"{where}: {place}: {field} {fault.format(fields[field].values[row])}")

    order = _order(where, columns, hints)
    fields = {field: column for field, column in zip(order, columns, strict=True) if field != "_"}
    if len({len(column.values) for column in fields.values()}) > 1:
        raise InputError(f"{where}: its arrays {', '.join(fields)} differ in length")
    for field, column in fields.items():
        if column.values.dtype.kind not in "biuf":
            raise InputError(f"{where}: {field} holds {column.values.dtype.name}, not numbers")
        refuse_any(~np.isfinite(column.values), field, "is missing")
        if field != "t":
            refuse_any(column.values % 1 != 0, field, "is {:g}, not a whole number")
    if "p" in fields:
        refuse_any(~np.isin(fields["p"].values, (-1, 0, 1)), "p", "is {:g}, not 1 for ON, or 0 or -1 for OFF")
    else:
        remark("Some recordings have no polarity, so their events count as ON")

    t, unit = _microseconds(where, fields["t"], hints)
    x, y = (fields[axis].values.astype(np.int64) if axis in fields else np.zeros_like(t) for axis in "xy")
    p = fields["p"].values > 0 if "p" in fields else np.ones(len(t), bool)
    return Recording(where, x, y, t, p, form=f"columns {order}, times in {unit}")


def _order(where: Path | str, columns: Sequence[_Column], hints: Hints) -> str:
    """A letter for each column: x, y, t, p, or _ for one that is not read."""
    advice = "set data.columns to a letter for each, such as xytp, with _ for one to skip"
    if hints.columns:
        if len(hints.columns) != len(columns):
            raise InputError(f"{where}: has {len(columns)} columns, but data.columns names {len(hints.columns)}")
        return hints.columns
    order = "".join(field_of(column.name) or "_" for column in columns)
    if not order.strip("_"):
        order = _order_by_content([column.values for column in columns])
    # A column of an unknown name may be the y or the polarity that is missing.
    unread = [column.name for column, field in zip(columns, order, strict=False) if field == "_" and column.name]
    if not is_order(order) or (unread and not {"y", "p"} <= set(order)):
        raise InputError(f"{where}: cannot tell which of its {len(columns)} columns are x, y, t and p; {advice}")
    return order


def is_order(letters: str) -> bool:
    fields = letters.replace("_", "")
    return len(set(fields)) == len(fields) and set("xt") <= set(fields) <= set("xytp")


def _order_by_content(columns: list[np.ndarray]) -> str:
    """The one usual order that fits: time is the column that rises, and polarity has two levels. Else nothing."""

    def falls(column: np.ndarray) -> float:
        """The share of a column's movement that goes down."""
        steps = np.diff(column.astype(float))
        return float(np.mean(steps[steps != 0] < 0)) if steps.any() else 1.0

    if any(column.dtype.kind not in "biuf" for column in columns):
        return ""
    fitting = [
        order
        for order in ("xytp", "xypt", "txyp", "tpxy", "xyt", "txy")
        if len(order) == len(columns)
        and falls(columns[order.index("t")]) < 0.25
        and ("p" not in order or np.isin(columns[order.index("p")], (-1, 0, 1)).all())
    ]
    if len(fitting) > 1:  # an object that moves across the sensor makes x rise too, but never as far as time
        fitting = [order for order in fitting if columns[order.index("t")].max() > 4096]
    return fitting[0] if len(fitting) == 1 else ""


def _microseconds(where: Path | str, time: _Column, hints: Hints) -> tuple[np.ndarray, str]:
    """The times, and the unit that they were in."""
    name = time.unit.lower()  # MS is no megasiemens here
    unit = parse_unit(name) if name else None
    if unit is None or unit.symbol != "s":
        if hints.time_unit is None and (time.unit or (time.values % 1).any()):
            doubt = f"are in '{time.unit}'" if time.unit else "have fractions and no unit"
            raise InputError(f"{where}: its times {doubt}; set data.time_unit to s, ms, us or ns")
        unit, name = parse_unit(hints.time_unit or "us"), hints.time_unit or "us (assumed; see data.time_unit)"
    assert unit is not None
    microseconds = np.rint(time.values.astype(float) * (unit.factor * 1e6))
    if abs(microseconds).max(initial=0) > 2**53:
        raise InputError(f"{where}: its times are too large for microseconds; set data.time_unit to ns if that is so")
    return microseconds.astype(np.int64), name
