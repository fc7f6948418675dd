"""From a table to its traces: the readings of one device or cycle each, with their pulse numbers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from respike.data.pulses import columns, layout, other_measurements
from respike.data.pulses.conductance import NORMALISED, read_conductance, require
from respike.data.pulses.pulse_log import Log, Setting, read_log
from respike.data.spreadsheets.notation import Unit
from respike.data.spreadsheets.tables import Column, Table
from respike.errors import InputError

_MAX_PULSES = 1e12
_SAYS_DOWN = re.compile(r"\b(g ?)?(down|dep|depression|ltd|reset|fall|erase)\b")


@dataclass(frozen=True)
class Options:
    """The options of `respike fit` that say how to read a table."""

    unit: Unit | None = None
    read_voltage: float | None = None
    columns: Sequence[str] = ()
    ramps_in: str | None = None
    force: bool = False


@dataclass(frozen=True, eq=False)
class Trace:
    label: str
    pulse: np.ndarray
    conductance: np.ndarray
    setting: np.ndarray  # of the pulse before each reading, as an index into `Traces.settings`
    says_down: bool  # whether its heading calls it a depression


@dataclass
class Traces:
    traces: list[Trace] = field(default_factory=list)
    settings: Sequence[Setting | None] = ()
    in_siemens: bool = True
    guessed: bool = False  # whether the file left it open that these are conductances
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def read_traces(table: Table, options: Options, alone: bool) -> Traces:
    """`alone` says that no other table holds the other direction."""
    turned = layout.turned(table, options.columns, options.ramps_in)
    table, found = turned or table, Traces()
    roles = columns.roles_of(table)
    measured = [] if turned else columns.chosen(table, options.columns)
    if (counter := columns.unnamed_counter(roles)) and counter not in measured:
        roles[counter] = "pulse"
    roles |= {column: "" for column in measured if roles[column] not in columns.QUANTITIES}
    log = read_log(roles, len(table.lines))

    def object_to(seeming: str) -> None:
        if seeming and not options.force:
            raise InputError(
                f"{table.path}: seems to be {seeming}. The fit needs readings after identical pulses; "
                "if these are, set --force"
            )
        found.doubts += [f"fitted by --force, but it seems to be {seeming}"] * bool(seeming)

    if seeming := other_measurements.by_settings(table, roles, log):
        object_to(seeming)
        log = log.as_identical()
    measured = measured or columns.measured(table, roles, options.unit)
    if not seeming:
        seeming, doubt = other_measurements.by_readings(table, roles, log, measured, alone)
        object_to(seeming)
        found.doubts += [doubt] * bool(doubt)

    ids = columns.having(roles, "device")
    devices = _devices(ids, len(table.lines))
    # Where some rows only read, an index counts rows and not pulses.
    counters = [c for c in columns.having(roles, "pulse") if log.writes.all() or "puls" in c.name.lower()]
    used, kinds = {*measured, *ids, *log.sources}, {}
    all_readings = read_conductance(table, roles, measured, log.usable, options.unit, options.read_voltage)
    for column, readings in zip(measured, all_readings, strict=True):
        counter = columns.beside(column, counters)
        used |= {source for source in (counter, readings.voltage) if source}
        kinds[readings.note] = readings.unit
        pulse = _pulse_numbers(table, counter, readings.conductance) if counter else None
        says_down = bool(_SAYS_DOWN.search(columns.words(column.name)))
        for rows in devices:
            label = column.label + (
                f" of {'/'.join(c.cells[rows[0]].strip() for c in ids)}" if len(devices) > 1 else ""
            )
            for run, counts in _runs(rows, readings.conductance, pulse, log):
                found.traces.append(Trace(label, counts, readings.conductance[run], log.setting[run], says_down))

    if len({unit is NORMALISED for unit in kinds.values()}) > 1:
        raise InputError(f"{table.path}: only some columns have a unit; choose with --columns, or set --unit")
    found.settings, found.in_siemens = log.settings, NORMALISED not in kinds.values()
    found.guessed = not (options.unit or options.read_voltage) and any(roles[column] == "" for column in measured)
    found.notes = [table.form, f"{columns.labels(measured)}: {'; '.join(kinds)}"]
    found.notes.append(_counting([counter for counter in counters if counter in used], log))
    if ignored := [column for column in table.columns if column not in used]:
        found.notes.append(f"ignored {columns.labels(ignored)}; --columns chooses others")
    for counter in counters:
        if (
            counter in used
            and columns.named_role(counter.name) != "pulse"
            and np.diff(columns.present(counter)).max(initial=0) > 1
        ):
            found.doubts.append(f"{counter.label} was taken for pulse numbers; if it is a time, the steps are wrong")
    if not counters and np.mean(log.writes[1:] & log.writes[:-1]) > 0.2 and not log.usable[log.writes].any():
        found.doubts.append("each row at a write voltage counts as a pulse; if several sample one, steps are too small")
    return found


def _devices(ids: list[Column], length: int) -> list[np.ndarray]:
    """The rows of each device or cycle, in the order in which they first appear."""
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, address in enumerate(zip(*(column.text for column in ids), strict=True)):
        rows.setdefault(address, []).append(row)
    return [np.array(own) for own in rows.values()] or [np.arange(length)]


def _pulse_numbers(table: Table, counter: Column, conductance: np.ndarray) -> np.ndarray:
    pulse, read = table.numbers(counter), np.isfinite(conductance)
    require(read & ~(np.abs(pulse) < _MAX_PULSES), table, counter, "needs a pulse number")
    if (pulse[read] == np.round(pulse[read])).all():
        return pulse
    if np.ptp(pulse[read]) < min(np.sum(read) / 4, 4):
        raise InputError(f"{table.path}: {counter.label} seems to be normalised; multiply it by the number of pulses")
    # Points from a figure lie beside their pulse, and may even be slightly out of order.
    rounded = np.round(pulse)
    slips = np.flatnonzero((np.diff(rounded) < 0) & (np.diff(pulse) > -0.5))
    rounded[slips + 1] = rounded[slips]
    return rounded


def _runs(
    rows: np.ndarray, conductance: np.ndarray, pulse: np.ndarray | None, log: Log
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows and pulse numbers of one device's readings, cut wherever the count starts again."""
    counts = np.cumsum(log.writes[rows]) - float(log.writes[rows[0]]) if pulse is None else pulse[rows]
    read = np.isfinite(conductance[rows])
    rows, counts = rows[read], counts[read]
    if pulse is None:  # of several reads after one pulse, the first stands for all
        counts, firsts = np.unique(counts, return_index=True)
        rows = rows[firsts]
    steps = np.diff(counts)
    if len(steps) and steps.max() <= 0 < np.mean(steps < 0) - 0.7:  # newest first
        rows, counts = rows[::-1], counts[::-1]
    elif np.sum((steps[1:] < 0) & (steps[:-1] < 0)) > 3:  # NeuroSim counts a depression back down to zero
        counts = counts[0] + np.r_[0, np.cumsum(np.abs(steps))]
    restarts = np.flatnonzero(np.diff(counts) < 0) + 1
    if len(rows):
        yield from zip(np.split(rows, restarts), np.split(counts, restarts), strict=True)


def _counting(counters: list[Column], log: Log) -> str:
    if counters:
        return f"pulse numbers from {columns.labels(counters)}"
    if log.writes.all():
        return "one pulse from each row to the next"
    return f"{log.writes.sum()} rows apply a pulse and {np.sum(~log.writes)} do not, by {columns.labels(log.sources)}"
