"""Which columns of a table measure a device, and their readings as conductance."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from respike.data.spreadsheets.notation import Unit, parse_number, parse_unit, plain, split_heading
from respike.data.spreadsheets.tables import Column, Table
from respike.errors import InputError, nearest

NORMALISED = Unit("", 1.0)
QUANTITIES = {"S": "conductance", "ohm": "resistance", "A": "current"}  # in order of preference

# A column's role is a unit symbol, "pulse", "device", "other", or "" if nothing tells. The first match holds.
_ROLES = {
    "other": r"\b(std|stdev|sd|sigma|err|error|compliance|limit|width|temp|temperature|status|delta|direction)\b",
    "S": r"conductan|leitwert|^g(\b|read|up|down|pot|dep|set|reset)",
    "ohm": r"r[eé]sist|widerstand|^r(\b|read|up|down|pot|dep|set|reset)",
    "A": r"current|courant|strom\b|^i(\b|read|ds\b|up|down|pot|dep|set|reset)|\bmeas i\b",
    "V": r"volt|\bbias\b|^v(\b|read|pulse|write|prog)",
    "s": r"time|date|^t$",
    "pulse": r"puls(?!e?s? (up|down))|^(#|n|no|nr|index|idx|step|count|number|point|reading)( no| number)?$",
    "device": r"^(device|dev|cell|sample|cycle|ramp|run|trace|sweep)( id| no| number)?$",
}
_ARBITRARY = re.compile(r"normali[sz]ed|\bnorm\b|\ba\.? ?u\b|\barb|^%$|/ ?g_?(max|0)", re.IGNORECASE)
_VOLTS = r"([-+]?\d+(?:[.,]\d+)?(?:e-?\d+)?)"
_READ_VOLTAGE = re.compile(
    rf"(?:read\D{{0,20}}?|\bv_?r\b\W{{0,4}}?|@ ?|\bat ){_VOLTS} ?(m?)V\b"
    rf"|read[^\d(\[]{{0,12}}[(\[](m?)V[)\]][ :=]*{_VOLTS}",
    re.IGNORECASE,
)
_OVERFLOW = 9e37  # SCPI instruments write 9.9e37 for a reading out of range


@dataclass(frozen=True, eq=False)
class Trace:
    """One column of readings, with NaN for the missing ones."""

    label: str
    conductance: np.ndarray
    pulse: np.ndarray
    device: np.ndarray  # rows with different numbers come from different devices or cycles


@dataclass(frozen=True)
class Traces:
    traces: list[Trace]
    in_siemens: bool
    guessed: bool  # whether the file left it open that these are conductances
    notes: list[str]


def parse_unit_option(text: str) -> Unit:
    if _ARBITRARY.search(text):
        return NORMALISED
    unit = parse_unit(text)
    if not unit or unit.symbol not in QUANTITIES:
        raise InputError(f"--unit {text!r} is no unit of conductance, resistance or current; try uS, kOhm or nA")
    return unit


def read_traces(table: Table, unit: Unit | None, read_voltage: float | None, wanted: Sequence[str]) -> Traces:
    roles = {column: _role(column, table) for column in table.columns}
    measured = [_find(table, name) for name in wanted] or _measured(table, roles, unit)
    roles |= {column: "" for column in measured if roles[column] not in QUANTITIES}
    ids = [column for column in table.columns if roles[column] == "device"]
    device = np.unique([column.text for column in ids], axis=1, return_inverse=True)[1] if ids else 0 * table.lines

    traces, used, kinds = [], {*measured, *ids}, {}
    for column in measured:
        stated = unit or _stated_unit(column, measured, table)
        own, how = (stated, "") if stated else _assumed_unit(table, measured, roles[column], read_voltage)
        values = np.where(np.abs(table.numbers(column)) < _OVERFLOW, column.values, np.nan) * own.factor
        if own.symbol == "A":
            values, how = _from_current(table, column, values, read_voltage, roles, used, how)
        elif own.symbol == "ohm":
            _require(values <= 0, table, column, "a resistance must be above zero")
            values = 1 / values
        elif own.symbol == "S" and np.mean(values < 0) > 0.1 * np.mean(np.isfinite(values)):
            _require(values < 0, table, column, "conductance is negative; for a current or a weight, set --unit")
        scale = f"{own.factor:g} {own.symbol}".removeprefix("1 ")
        kinds[(f"{QUANTITIES[own.symbol]} in {scale}" if own.symbol else "conductance in arbitrary units") + how] = own

        counter = _beside(column, [other for other in table.columns if roles[other] == "pulse"])
        pulse = table.numbers(counter) if counter else np.arange(len(values), dtype=float)
        if counter:
            _require(np.isfinite(values) & (pulse != np.round(pulse)), table, counter, "needs a whole pulse number")
            used.add(counter)
        traces.append(Trace(column.label, values, pulse, device.ravel()))

    if len({own is NORMALISED for own in kinds.values()}) > 1:
        raise InputError(f"{table.path}: only some columns have a unit; choose with --columns, or set --unit")
    counters = [column for column in table.columns if roles[column] == "pulse" and column in used]
    notes = [f"{_labels(measured)}: {'; '.join(kinds)}"]
    notes.append(f"pulse numbers from {_labels(counters)}" if counters else "one pulse from each row to the next")
    if ignored := [column for column in table.columns if column not in used]:
        notes.append(f"ignored {_labels(ignored)}; --columns chooses others")
    guessed = not (unit or read_voltage) and any(roles[column] == "" for column in measured)
    return Traces(traces, NORMALISED not in kinds.values(), guessed, notes)


def _labels(columns: list[Column]) -> str:
    if len(columns) > 3:
        return f"{columns[0].label} to {columns[-1].label} ({len(columns)} in all)"
    return ", ".join(column.label for column in columns)


def _require(wrong: np.ndarray, table: Table, column: Column, cause: str) -> None:
    if wrong.any():
        raise InputError(f"{table.path}: line {table.lines[wrong.argmax()]}, {column.label}: {cause}")


def _beside(column: Column, others: list[Column]) -> Column | None:
    """The nearest of the others to the left, else the first."""
    return next((other for other in reversed(others) if other.position < column.position), next(iter(others), None))


def _words(name: str) -> str:
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.:\d-]", " ", plain(name)).lower().split())


def _named_role(name: str) -> str:
    return next((role for role, pattern in _ROLES.items() if re.search(pattern, _words(name))), "")


def _written_unit(column: Column) -> Unit | None:
    """The heading's unit. Where the name tells the quantity, case need not: `CURRENT (NA)`, `conductance us`."""
    named = _named_role(column.name)
    text = plain(column.unit or re.split(r"[\s_.-]", column.name)[-1])
    if named in ("S", "A") and (match := re.fullmatch(rf"([pnum]?){named}", text, re.IGNORECASE)):
        return parse_unit(match[1].lower() + named) if column.unit or match[1] else None
    return parse_unit(column.unit or column.name * (len(column.name) > 1))


def _role(column: Column, table: Table) -> str:
    named, unit = _named_role(column.name), _written_unit(column)
    if named == "device" and not unit and 3 * len(set(column.text)) <= len(column.text):
        return "device"
    if named == "other" or not (column.numeric or named in QUANTITIES) or not np.isfinite(column.values).any():
        return "other"
    if unit:
        # In capitals, TIME (S) is still a time.
        return "s" if named == "s" else unit.symbol
    values = column.values[np.isfinite(column.values)]
    whole = (values == np.round(values)).all()
    if named not in ("", "device", "pulse"):
        return named
    steps = np.diff(values)
    restarts = (steps < 0) & (values[1:] <= 1)
    counts = len(steps) > 1 and len(set(steps[~restarts])) == 1 and steps.max() > 0 and values[0] in (0, 1, steps.max())
    alone = sum(other.numeric for other in table.columns) == 1
    evidence = (named == "pulse") + bool(counts) + (not alone)
    return "pulse" if whole and evidence >= 2 else ""


def _find(table: Table, name: str) -> Column:
    bare = split_heading(name.strip())[0].casefold()
    found = [column for column in table.columns if column.name.casefold() in (bare, name.strip().casefold())]
    found = found or [column for column in table.columns if str(column.position) == name.strip()]
    if len(found) > 1:
        raise InputError(f"{table.path}: several columns are called {name!r}; give --columns their numbers")
    if not found:
        hint = nearest(name, (column.name or str(column.position) for column in table.columns))
        raise InputError(f"{table.path}: --columns names {name!r}, which is not there; did you mean {hint!r}?")
    return found[0]


def _measured(table: Table, roles: dict[Column, str], unit: Unit | None) -> list[Column]:
    for role in [*([unit.symbol] if unit and unit.symbol else []), *QUANTITIES]:
        if columns := [column for column in roles if roles[column] == role]:
            # Numbered siblings, as in `device 1 (uS), device 2`, are measured too.
            family = {_words(column.name) for column in columns}
            return [c for c in roles if roles[c] == role or (roles[c] == "" and _words(c.name) in family)]
    columns = [column for column in roles if roles[column] == ""]
    if not columns:
        raise InputError(f"{table.path}: no column holds conductance, resistance or current; name one with --columns")
    sizes = [np.nanmax(np.abs(column.values)) for column in columns]
    if max(sizes) > 100 * min(sizes) or (len(columns) > 1 and _is_axis(*columns[:2])):
        raise InputError(
            f"{table.path}: {_labels(columns)} look like different quantities; choose the measured with --columns"
        )
    return columns


def _is_axis(first: Column, second: Column) -> bool:
    """Whether the first is evenly spaced, like a time, and the second is not."""
    steps, others = (np.diff(column.values[np.isfinite(column.values)]) for column in (first, second))
    return all(map(len, (steps, others))) and np.ptp(steps) < 1e-6 * steps[0] and np.ptp(others) > 1e-3 * abs(others[0])


def _stated_unit(column: Column, measured: list[Column], table: Table) -> Unit | None:
    """The unit in the column's heading, else the one unit of the other measured columns, else that of the titles."""
    unit = _written_unit(column)
    if unit == Unit("ohm", 1e-3):
        raise InputError(f"{table.path}: {column.label} is in milliohms, or perhaps megohms; set --unit")
    if unit and unit.symbol in QUANTITIES:
        return unit
    if _ARBITRARY.search(column.unit) or _ARBITRARY.search(column.name.replace("_", " ")):
        return NORMALISED
    if unit or re.fullmatch(r"\S{1,2}[SA]|.*[^\0-~].*|\W|[kM]\W?|.*(?i:ohm).*", column.unit.strip("-#")):
        raise InputError(f"{table.path}: {column.label} is in {column.unit!r}, which is not understood; set --unit")

    named = _named_role(column.name)
    symbols = [named] if named in QUANTITIES else QUANTITIES
    for candidates in map(_written_unit, measured), map(parse_unit, _title_units(table.titles)):
        units = {unit for unit in candidates if unit and unit.symbol in symbols}
        if len(units) > 1:
            raise InputError(f"{table.path}: {column.label} has no unit, and the file names several; set --unit")
        if units:
            return units.pop()
    return None


def _title_units(titles: list[str]) -> Iterator[str]:
    """From `Conductance (uS)`, `All values in kOhm` or `Unit: nA`, but not from a setting such as `Limit (mA): 1`."""
    for title in titles:
        pattern = r"(?:[(\[]([^()\[\]]+)[)\]]|(?:\bin|\b[Uu]nits?[:=]?) (\w+))(?![\w :=]{0,3}[-+]?\d)"
        if re.search(r"conductan|resist|current|values|unit|^[gri]\b", title, re.IGNORECASE):
            yield from ("".join(groups) for groups in re.findall(pattern, title))


def _assumed_unit(table: Table, measured: list[Column], role: str, read_voltage: float | None) -> tuple[Unit, str]:
    """The unit of readings without one, where their size leaves only one that is likely."""
    values = np.concatenate([column.values[np.abs(column.values) < _OVERFLOW] for column in measured])
    low, high = values.min(initial=np.inf), values.max(initial=-np.inf)
    size = max(-low, high)
    assumed = " (assumed; --unit says otherwise)"
    if role == "ohm":
        return Unit("ohm", 1.0), assumed
    if role == "A" or (read_voltage and not role):
        if size < 0.1:
            return Unit("A", 1.0), assumed
        raise InputError(f"{table.path}: currents up to {size:g} have no unit; set --unit, such as uA or nA")
    if size < 0.1 and high > 0:
        return Unit("S", 1.0), " (assumed; --read-voltage makes them amperes, and --unit anything else)"
    if high > 0 and (role == "S" or size <= 2 or low < -0.1 * high):
        return NORMALISED, assumed
    raise InputError(
        f"{table.path}: readings from {low:g} to {high:g} have no unit; "
        "set --unit, such as uS, kOhm, normalised, or A with --read-voltage"
    )


def _from_current(
    table: Table,
    column: Column,
    current: np.ndarray,
    read_voltage: float | None,
    roles: dict[Column, str],
    used: set[Column],
    how: str,
) -> tuple[np.ndarray, str]:
    volts: float | np.ndarray | None = read_voltage or _written_voltage(table, column)
    if volts:
        how += f", read at {volts:g} V"
    else:
        source = _voltage_column(table, column, [other for other in roles if roles[other] == "V"])
        volts = table.numbers(source) * (parse_unit(source.unit) or NORMALISED).factor
        _require(np.isfinite(current) & ~(np.abs(volts) > 0), table, source, "no voltage; set --read-voltage")
        how += f", read at the voltage in {source.label}"
        used.add(source)
    conductance = current / volts
    if np.sum(conductance < 0) > np.sum(conductance > 0):
        return -conductance, f"{how}, with its sign reversed"
    return conductance, how


def _written_voltage(table: Table, column: Column) -> float | None:
    for texts in [f"{column.name} {column.unit}"], table.titles:
        found = set()
        for match in _READ_VOLTAGE.finditer(plain("\n".join(texts))):
            # In a title, "at 2 V" is as likely to be the programming pulse.
            if texts is not table.titles or not match[0].lower().startswith(("at", "@")):
                number = parse_number((match[1] or match[4]).replace(",", "."))
                found |= {number.by_mark["."] * (1e-3 if match[2] or match[3] else 1)} if number else set()
        if len(found) == 1:
            return found.pop()
    return None


def _voltage_column(table: Table, column: Column, voltages: list[Column]) -> Column:
    def could_read(other: Column) -> bool:
        volts = np.abs(other.values[np.isfinite(other.values)]) * (parse_unit(other.unit) or NORMALISED).factor
        programs = re.search(r"puls|writ|prog|set", other.name, re.IGNORECASE)
        return not programs and np.ptp(volts) <= 0.05 * volts.max() and volts.max() <= 1

    named = [other for other in voltages if "read" in other.name.lower()]
    if source := _beside(column, named or list(filter(could_read, voltages))):
        return source
    raise InputError(f"{table.path}: {column.label} is a current, but at no stated voltage; set --read-voltage")
