"""The readings of a table as conductance: their unit, and the voltage at which currents were read."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from respike.data.pulses.columns import QUANTITIES, Roles, beside, having, in_si, named_role, written_unit
from respike.data.pulses.pulse_log import could_read, is_for_pulses
from respike.data.spreadsheets.notation import Unit, parse_number, parse_unit, plain
from respike.data.spreadsheets.tables import Column, Table
from respike.errors import InputError

NORMALISED = Unit("", 1.0)

_ARBITRARY = re.compile(r"normali[sz]ed|\bnorm\b|\ba\.? ?u\b|\barb|^%$|/ ?g_?(max|0)", re.IGNORECASE)
_VOLTS = r"([-+]?\d+(?:[.,]\d+)?(?:e-?\d+)?)"
_READ_VOLTAGE = re.compile(
    rf"(?:read\D{{0,20}}?|\bv_?r\b\W{{0,4}}?|@ ?|\bat ){_VOLTS} ?(m?)V\b"
    rf"|read[^\d(\[]{{0,12}}[(\[](m?)V[)\]][ :=]*{_VOLTS}",
    re.IGNORECASE,
)
_OVERFLOW = 9e37  # SCPI instruments write 9.9e37 for a reading out of range


class Readings(NamedTuple):
    conductance: np.ndarray  # with NaN for the missing ones
    unit: Unit  # in which they were written
    note: str  # how they were read, for the user
    voltage: Column | None  # that currents were divided by


def parse_unit_option(text: str) -> Unit:
    if _ARBITRARY.search(text):
        return NORMALISED
    unit = parse_unit(text)
    if not unit or unit.symbol not in QUANTITIES:
        raise InputError(f"--unit {text!r} is no unit of conductance, resistance or current; try uS, kOhm or nA")
    return unit


def read_conductance(
    table: Table, roles: Roles, measured: list[Column], rows: np.ndarray, unit: Unit | None, read_voltage: float | None
) -> Iterator[Readings]:
    """The readings of each measured column, in the `rows` that were taken at the read voltage."""
    units = {unit for unit in map(written_unit, measured) if unit}
    assumed: dict[str, tuple[Unit, str]] = {}
    for column in measured:
        stated, role = unit or _stated_unit(column, units, table), roles[column]
        if not stated and role not in assumed:
            assumed[role] = _assumed_unit(table, measured, role, read_voltage)
        own, how = (stated, "") if stated else assumed[role]
        values = np.where(rows & (np.abs(table.numbers(column)) < _OVERFLOW), column.values, np.nan) * own.factor
        source = None
        if own.symbol == "A":
            volts = read_voltage or _written_voltage(table, column)
            source = None if volts else _voltage_column(table, column, having(roles, "V"), rows)
            values, how = _from_current(table, values, source or volts or 0, how)
        elif own.symbol == "ohm":
            require(values <= 0, table, column, "a resistance must be above zero")
            values = 1 / values
        elif own.symbol == "S" and np.mean(values < 0) > 0.1 * np.mean(np.isfinite(values)):
            require(values < 0, table, column, "conductance is negative; for a current or a weight, set --unit")
        scale = f"{own.factor:g} {own.symbol}".removeprefix("1 ")
        quantity = f"{QUANTITIES[own.symbol]} in {scale}" if own.symbol else "conductance in arbitrary units"
        yield Readings(values, own, quantity + how, source)


def require(wrong: np.ndarray, table: Table, column: Column, cause: str) -> None:
    """Refuse the first of the `wrong` rows."""
    if wrong.any():
        raise InputError(f"{table.path}: {table.place(int(wrong.argmax()), column)}: {cause}")


def _stated_unit(column: Column, others: set[Unit], table: Table) -> Unit | None:
    """The unit in the column's heading, else the one unit of the other measured columns, else that of the titles."""
    unit = written_unit(column)
    if unit == Unit("ohm", 1e-3):
        raise InputError(f"{table.path}: {column.label} is in milliohms, or perhaps megohms; set --unit")
    if unit and unit.symbol in QUANTITIES:
        return unit
    if _ARBITRARY.search(column.unit) or _ARBITRARY.search(column.name.replace("_", " ")):
        return NORMALISED
    if unit or re.fullmatch(r"\S{1,2}[SA]|.*[^\0-~].*|\W|[kM]\W?|.*(?i:ohm).*", column.unit.strip("-#")):
        raise InputError(f"{table.path}: {column.label} is in {column.unit!r}, which is not understood; set --unit")

    named = named_role(column.name)
    symbols = [named] if named in QUANTITIES else QUANTITIES
    for candidates in others, map(parse_unit, _title_units(table.titles)):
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


def _from_current(table: Table, current: np.ndarray, voltage: float | Column, how: str) -> tuple[np.ndarray, str]:
    if isinstance(voltage, Column):
        unknown = np.isfinite(current) & ~(np.abs(table.numbers(voltage)) > 0)
        require(unknown, table, voltage, "no voltage; set --read-voltage")
        conductance, how = current / in_si(voltage), f"{how}, read at the voltage in {voltage.label}"
    else:
        conductance, how = current / voltage, f"{how}, read at {voltage:g} V"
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


def _voltage_column(table: Table, column: Column, voltages: list[Column], rows: np.ndarray) -> Column:
    named = [other for other in voltages if "read" in other.name.lower()]
    # In a log of writes and reads, the column of the pulses holds the read voltage too.
    steady = [other for other in voltages if could_read(other, rows) and not (is_for_pulses(other) and rows.all())]
    if source := beside(column, named or steady):
        return source
    raise InputError(f"{table.path}: {column.label} is a current, but at no stated voltage; set --read-voltage")
