"""A memristor's pulse measurements as ramps of conductance, up and down."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from respike.data.pulses import traces
from respike.data.pulses.arrays import SUFFIXES, read_arrays, table_of
from respike.data.pulses.conductance import Trace, parse_unit_option, read_traces
from respike.data.spreadsheets.tables import read_table
from respike.errors import InputError

MIN_READINGS = 5  # a ramp has three unknowns: its start, its step and its exponent
MAX_READINGS = 1_000_000
MAX_RAMPS = 2_000


@dataclass(frozen=True, eq=False)
class Ramp:
    pulse: np.ndarray  # pulses since the first reading
    conductance: np.ndarray


@dataclass(frozen=True)
class Ramps:
    """The n-th ramp up and the n-th ramp down belong to the same device or cycle."""

    up: Sequence[Ramp]
    down: Sequence[Ramp]
    in_siemens: bool = True  # else in arbitrary units
    notes: Sequence[str] = ()  # how the files were read, for the user
    doubts: Sequence[str] = ()
    traces: int = 0  # of single devices or cycles, before they were cut where they turn
    flat: Sequence[float] = ()  # the levels of the traces that never move


def read_ramps(
    *paths: Path,
    unit: str | None = None,
    read_voltage: float | None = None,
    columns: Sequence[str] = (),
    turns: Sequence[int] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    sheets: Sequence[str] = (),
    ramps_in: str | None = None,
    mirrored: bool = False,
    force: bool = False,
) -> Ramps:
    """Read one file, or one of ramps up and one of ramps down. The keywords are the options of `respike fit`."""
    given_unit = parse_unit_option(unit) if unit else None
    sources = list(itertools.product(paths, sheets or (None,)))
    if len(paths) == len(sheets):
        sources = list(zip(paths, sheets, strict=True))
    parts, guessed = [], False
    for path, sheet in sources:
        if not isinstance(path, Path):
            table = table_of(path, "the readings")
            path = table.path
        elif path.suffix.lower() in SUFFIXES:
            table = read_arrays(path, sheet)
        else:
            table = read_table(path, decimal=decimal, encoding=encoding, sheet=sheet)
        if len(table.lines) * len(table.columns) > 10 * MAX_READINGS or len(table.columns) > 3 * MAX_RAMPS:
            raise _too_large(path)
        found = read_traces(table, given_unit, read_voltage, columns)
        if sum(np.isfinite(trace.conductance).sum() for trace in found.traces) > MAX_READINGS:
            raise _too_large(path)
        up, down, remarks = _sort(path, found.traces, turns)
        notes = [f"{path}: {note}" for note in (table.form, *found.notes, *remarks, _summary(up, down))]
        parts.append(Ramps(up, down, found.in_siemens, notes))
        guessed |= found.guessed

    names = " and ".join(map(str, paths))
    notes = [note for part in parts for note in part.notes]
    up, down = [ramp for part in parts for ramp in part.up], [ramp for part in parts for ramp in part.down]
    if len({part.in_siemens for part in parts}) > 1:
        raise InputError(f"{names}: only one has a unit; set --unit")
    if len(paths) == 2 and not (up and down):
        raise InputError(f"{names}: conductance {'rises' if up else 'falls'} in both, but one must go up and one down")
    if len(paths) == 2 and not parts[0].up and not parts[-1].down:
        if guessed:
            raise InputError(f"{names}: UP falls and DOWN rises; swap the files, or set --unit if they hold resistance")
        notes.append(f"{names}: the first falls and the second rises, so they were taken as DOWN and UP")
    if up and down and not _overlap(up, down):
        raise InputError(f"{names}: the ramps up and down share no range of conductance; check --unit and --columns")
    return Ramps(up, down, parts[0].in_siemens, notes)


def _too_large(path: Path) -> InputError:
    return InputError(f"{path}: is above the limit of {MAX_READINGS:,} readings or {MAX_RAMPS:,} ramps")


def _overlap(up: list[Ramp], down: list[Ramp]) -> bool:
    """Generous, since a ramp of few pulses may stay near its own end of the range."""
    rising, falling = (np.concatenate([ramp.conductance for ramp in ramps]) for ramps in (up, down))
    gap = max(rising.min(), falling.min()) - min(rising.max(), falling.max())
    return bool(gap < 20 * min(np.ptp(rising), np.ptp(falling)))


def _sort(path: Path, found: list[Trace], turns: Sequence[int]) -> tuple[list[Ramp], list[Ramp], list[str]]:
    """The ramps up, the ramps down, and remarks on what was cut or left out."""
    up: list[Ramp] = []
    down: list[Ramp] = []
    remarks, refused = [], []
    for trace in found:
        for pulse, values in _runs(trace):
            if fault := _fault(values):
                refused.append(f"{trace.label} {fault}")
                continue
            corners = _given_turns(path, pulse, turns) if turns else traces.turns(values)
            if len(corners) + len(up) + len(down) >= MAX_RAMPS:
                raise _too_large(path)
            if corners:
                at = ", ".join(f"{pulse[corner]:.0f}" for corner in corners[:8]) + ", ..." * (len(corners) > 8)
                remarks.append(f"{trace.label} turns at pulse {at}" + "; --turns corrects that" * (not turns))
            for first, last in itertools.pairwise([0, *corners, len(values) - 1]):
                end = first + traces.without_jump(values[first : last + 1]) if last in corners else last + 1
                ramp = Ramp(pulse[first:end] - pulse[first], values[first:end])
                if fault := _fault(ramp.conductance) or "holds only one pulse number" * (not ramp.pulse[-1]):
                    refused.append(f"{trace.label} from pulse {pulse[first]:.0f} to {pulse[last]:.0f} {fault}")
                else:
                    (up if traces.rises(ramp.conductance) else down).append(ramp)
    if not up and not down:
        raise InputError(f"{path}: {refused[0] if refused else 'holds no readings'}")
    left_out = [f"left out: {reason}" for reason in refused]
    return up, down, [*_first_few(remarks), *_first_few(left_out)]


def _first_few(remarks: list[str]) -> list[str]:
    return remarks if len(remarks) < 5 else [*remarks[:3], f"and {len(remarks) - 3} more like that"]


def _runs(trace: Trace) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The pulse numbers and readings of each device in a column, cut wherever the count starts again."""
    rows = np.flatnonzero(np.isfinite(trace.conductance))
    _, firsts, device = np.unique(trace.device[rows], return_index=True, return_inverse=True)
    order = np.argsort(firsts[device], kind="stable")
    for own in np.split(rows[order], np.flatnonzero(np.diff(device[order])) + 1):
        if (np.diff(trace.pulse[own]) < 0).all():  # newest first
            own = own[::-1]
        for run in np.split(own, np.flatnonzero(np.diff(trace.pulse[own]) < 0) + 1):
            yield trace.pulse[run], trace.conductance[run]


def _fault(values: np.ndarray) -> str:
    if len(values) < MIN_READINGS:
        return f"is too short: a ramp needs {MIN_READINGS} readings, one in each row, and it has {len(values)}"
    return "is flat: it changes by no more than its noise" if traces.is_flat(values) else ""


def _given_turns(path: Path, pulse: np.ndarray, turns: Sequence[int]) -> list[int]:
    for turn in turns:
        if turn not in pulse:
            raise InputError(f"{path}: --turns names pulse {turn}, at which there is no reading")
    return sorted({int(np.searchsorted(pulse, turn)) for turn in turns} - {0, len(pulse) - 1})


def _summary(up: list[Ramp], down: list[Ramp]) -> str:
    def describe(ramps: list[Ramp], direction: str) -> str:
        lengths = sorted({len(ramp.pulse) for ramp in ramps})
        span = f"{lengths[0]} to {lengths[-1]}" if len(lengths) > 1 else lengths[0]
        return f"{len(ramps)} ramp{'s' * (len(ramps) > 1)} {direction} of {span} readings"

    return " and ".join(describe(ramps, name) for ramps, name in ((up, "up"), (down, "down")) if ramps)
