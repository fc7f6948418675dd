"""What each column of a table of measurements holds, and which columns measure the device."""

import re
from collections.abc import Sequence

import numpy as np

from respike.data.spreadsheets.notation import Unit, parse_unit, plain, split_heading
from respike.data.spreadsheets.tables import Column, Table
from respike.errors import InputError, nearest

QUANTITIES = {"S": "conductance", "ohm": "resistance", "A": "current"}  # in order of preference

# A column's role is a unit symbol, "width", "pulse", "device", "other", or "" if nothing tells.
Roles = dict[Column, str]

_KINDS = "read|meas|up|down|pot|dep|lt[pd]|set|reset"  # as in Gread or Rset
_ROLES = {  # by the words of a heading. The first match holds.
    "width": r"width|duration|^pw$",
    "other": r"\b(std|stdev|sd|sigma|err|error|compliance|limit|range|temp|temperature|status|delta|direction)\b"
    r"|^(gate|bulk|body) (i|current)$|^i ?gs?$",
    "S": rf"conductan|leitwert|^cond$|^g(\b|ds?\b|{_KINDS})",
    "ohm": rf"r[eé]sist|widerstand|^res$|^r(\b|ds\b|{_KINDS})",
    "A": rf"current|courant|strom\b|^curr$|^i(\b|ds?\b|{_KINDS})|^([ab]|drain |source )i$",
    "V": r"volt|spannung|amplitude|\bbias\b|^v(\b|[dgs]{1,2}\b|[prw]\b|read|meas|force|app|pulse|write|prog)"
    r"|^([ab]|(drain|gate|source|pulse|write) )v$",
    "s": r"time|date|^t$",
    "pulse": r"puls(?!e?s? (up|down))|^(#|n|no|nr|index|idx|item|step|count|number|point|reading)( no| number)?$",
    "device": r"^(device|dev|cell|sample|cycle|ramp|run|trace|sweep|(word|bit) ?line|[wb]l|row|col|column|addr|address)"
    r"( id| no| number| index| name)?$",
}
_PULSE_NUMBER = re.compile(r"(no\.? of |number of |#? ?)pulses?[ _]?(#|no\.?|number|count|index)?")
_INSTRUMENT = re.compile(r"^((smu[a-d]?|ch|channel|keithley|meas|measured|abs|avg|mean|read) )+(?=[a-z])")


def roles_of(table: Table) -> Roles:
    alone = sum(column.numeric for column in table.columns) == 1
    roles = {column: _role(column, alone) for column in table.columns}
    # What flows into one terminal flows out of the other.
    currents = {words(column.name): column for column in having(roles, "A")}
    for first, second in ("ai", "bi"), ("drain i", "source i"):
        if first in currents and second in currents:
            roles[currents[second]] = "other"
    return roles


def having(roles: Roles, role: str) -> list[Column]:
    return [column for column in roles if roles[column] == role]


def labels(columns: list[Column]) -> str:
    if len(columns) > 3:
        return f"{columns[0].label} to {columns[-1].label} ({len(columns)} in all)"
    return ", ".join(column.label for column in columns)


def beside(column: Column, others: list[Column]) -> Column | None:
    """The nearest of the others to the left, else the first."""
    return next((other for other in reversed(others) if other.position < column.position), next(iter(others), None))


def present(column: Column) -> np.ndarray:
    return column.values[np.isfinite(column.values)]


def in_si(column: Column) -> np.ndarray:
    """The values, with the prefix of their unit multiplied in."""
    unit = parse_unit(column.unit)
    return column.values * (unit.factor if unit else 1)


def words(name: str) -> str:
    """A heading in lower case, without digits and marks: `Smu1.I[1]` is `smu i`."""
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.:\d\[\]()-]", " ", plain(name)).lower().split())


def named_role(name: str) -> str:
    spellings = words(name), _INSTRUMENT.sub("", words(name))
    return next((role for role, pattern in _ROLES.items() if any(re.search(pattern, text) for text in spellings)), "")


def written_unit(column: Column) -> Unit | None:
    """The heading's unit. Where the name tells the quantity, case need not: `CURRENT (NA)`, `conductance us`."""
    named = named_role(column.name)
    text = plain(column.unit or re.split(r"[\s_.-]", column.name)[-1]).replace(" ", "")
    if named in ("S", "A") and (match := re.fullmatch(rf"([pnum]?){named}", text, re.IGNORECASE)):
        return parse_unit(match[1].lower() + named) if column.unit or match[1] else None
    return parse_unit(column.unit or column.name * (len(column.name) > 1))


def _role(column: Column, alone: bool) -> str:
    named, unit, values = named_role(column.name), written_unit(column), present(column)
    whole = (values == np.round(values)).all()
    if words(column.name) == "id" and whole and not unit:  # and not a drain current
        named = "device"
    if named == "device" and whole and not unit and 3 * len(set(column.text)) <= len(column.text):
        return "device"
    if named == "other" or not (column.numeric or named in QUANTITIES) or not len(values):
        return "other"
    if unit and named not in ("s", "width"):  # in capitals, TIME (S) is still a time
        return unit.symbol
    if named not in ("", "device", "pulse"):
        return named
    steps = np.diff(values)
    if named == "pulse" and not whole:  # points that were taken from a figure
        return "pulse" if _PULSE_NUMBER.fullmatch(column.name.lower()) and not alone else ""
    restarts = (steps < 0) & (values[1:] <= 1)
    counts = len(steps) > 1 and len(set(steps[~restarts])) == 1 and steps.max() > 0 and values[0] in (0, 1, steps.max())
    evidence = (named == "pulse") + bool(counts) + (not alone)
    return "pulse" if whole and evidence >= 2 else ""


def chosen(table: Table, names: Sequence[str]) -> list[Column]:
    """The columns that --columns names: by heading, by number, or as a span such as 3-55 or 3-."""
    return list(dict.fromkeys(column for name in names for column in _find(table, name.strip())))


def _find(table: Table, name: str) -> list[Column]:
    bare = split_heading(name)[0].casefold()
    found = [column for column in table.columns if column.name.casefold() in (bare, name.casefold())]
    if len(found) > 1:
        raise InputError(f"{table.path}: several columns are called {name!r}; give --columns their numbers")
    if not found and (span := re.fullmatch(r"(\d{1,9})(?: ?[-:] ?(\d{0,9}))?", name)):
        width = table.columns[-1].position
        first, last = int(span[1]), int(span[1] if span[2] is None else span[2] or width)
        found = [column for column in table.columns if first <= column.position <= last]
        if not found or last > width:
            raise InputError(f"{table.path}: --columns names {name}, but the columns with cells are 1 to {width}")
    if not found:
        hint = nearest(name, (column.name or str(column.position) for column in table.columns))
        raise InputError(f"{table.path}: --columns names {name!r}, which is not there; did you mean {hint!r}?")
    return found


def measured(table: Table, roles: Roles, unit: Unit | None) -> list[Column]:
    """The columns of the most direct quantity, or else all that nothing explains, if they are alike."""
    for role in [*([unit.symbol] if unit and unit.symbol else []), *QUANTITIES]:
        if columns := having(roles, role):
            # Numbered siblings, as in `device 1 (uS), device 2`, are measured too.
            family = {words(column.name) for column in columns}
            return [c for c in roles if roles[c] == role or (roles[c] == "" and words(c.name) in family)]
    columns = having(roles, "")
    if not columns:
        raise InputError(f"{table.path}: no column holds conductance, resistance or current; name one with --columns")
    readings = [column for column in columns if not _is_setting(column)]
    if 0 < len(readings) < len(columns) and len(readings) <= 3 and not all(column.name for column in columns):
        constant = [present(column)[0] for column in columns if np.ptp(present(column)) == 0]
        advice = "".join(f", and --read-voltage {v:g} if it is a current" for v in constant[:1] if 0 < abs(v) <= 1)
        raise InputError(
            f"{table.path}: only {labels(readings)} seems to hold readings, and the rest settings such as voltages; "
            f"say so with --columns {','.join(str(column.position) for column in readings)}{advice}"
        )
    sizes = [np.abs(present(column)).max() for column in columns]
    if max(sizes) > 100 * min(sizes) or (len(columns) > 1 and is_axis(*columns[:2])):
        raise InputError(
            f"{table.path}: {labels(columns)} look like different quantities; choose the measured with --columns"
        )
    return columns


def _is_setting(column: Column) -> bool:
    """Whether it holds a few round values only, as a programmed voltage does."""
    levels = np.unique(present(column))
    is_round = len(levels) <= 4 and all(float(f"{level:.3g}") == level for level in levels)
    return is_round and len(present(column)) > 2 * len(levels)


def is_axis(first: Column, second: Column) -> bool:
    """Whether the first moves in even steps, like a time or a swept voltage, and the second does not."""

    def even(column: Column, tolerance: float) -> bool:
        steps = np.abs(np.diff(present(column)))
        return len(steps) > 0 and np.mean(np.abs(steps - np.median(steps)) < tolerance * np.median(steps)) > 0.85

    return even(first, 1e-4) and not even(second, 1e-2)


def unnamed_counter(roles: Roles) -> Column | None:
    """The first of two unexplained columns, if it may hold uneven pulse numbers, as points from a figure have."""
    columns = having(roles, "")
    if len(columns) != 2 or len(roles) != 2 or len(present(columns[0])) < 5:
        return None
    counts, readings = map(present, columns)
    steps = np.diff(counts)
    uneven = 0.05 * np.median(steps) < np.ptp(steps) < 30 * np.median(steps)
    starts = abs(counts[0]) < 2 and steps.min() > -1 and np.median(steps) > 0.7
    return columns[0] if uneven and starts and np.abs(readings).max() < counts.max() / 100 else None
