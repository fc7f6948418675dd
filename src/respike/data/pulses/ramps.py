"""A memristor's pulse measurements as ramps of conductance, up and down."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from respike.data.pulses import arrays, traces
from respike.data.pulses.conductance import parse_unit_option
from respike.data.pulses.pulse_log import Setting
from respike.data.pulses.readings import Options, Trace, Traces, read_traces
from respike.data.spreadsheets.tables import Table, read_table
from respike.errors import InputError

MAX_READINGS = 1_000_000
MAX_RAMPS = 2_000

_MIRRORED = "if depression is listed backwards, as NeuroSim does, set --mirrored"
_LITTLE_LEFT_OUT, _MOST_LEFT_OUT = 0.1, 0.75  # shares of the readings


@dataclass(frozen=True, eq=False)
class Ramp:
    pulse: np.ndarray  # pulses since the first reading
    conductance: np.ndarray
    setting: Setting | None = None  # of its pulses, if the file gives it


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


def are_abrupt(ramps: Sequence[Ramp]) -> bool:
    """Whether most of them cross their range in one pulse."""
    return 2 * sum(traces.is_abrupt(ramp.pulse, ramp.conductance) for ramp in ramps) > len(ramps)


def read_ramps(
    *sources: Any,
    unit: str | None = None,
    read_voltage: float | None = None,
    columns: Sequence[str] = (),
    ramps_in: str | None = None,
    turns: Sequence[int] = (),
    mirrored: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    sheets: Sequence[str] = (),
    force: bool = False,
) -> Ramps:
    """Read one path or array, or one of ramps up and one of ramps down. The keywords are those of `respike.fit`."""
    options = Options(parse_unit_option(unit) if unit else None, read_voltage, columns, ramps_in, force)
    places = list(itertools.product(enumerate(sources), sheets or (None,)))
    if len(sources) == len(sheets):
        places = list(zip(enumerate(sources), sheets, strict=True))
    parts: list[Ramps] = []
    paths, guessed = [], False
    for (index, source), sheet in places:
        table = _table(source, ("up", "down")[index] if len(sources) > 1 else "readings", sheet, decimal, encoding)
        found = read_traces(table, options, alone=len(places) == 1)
        if sum(len(trace.pulse) for trace in found.traces) > MAX_READINGS or len(found.traces) > 5 * MAX_RAMPS:
            raise _too_large(table.path)
        if mirrored and len(parts) == len(places) - 1:
            found.traces = _unmirrored(table.path, found.traces, whole=len(places) > 1)
        parts.append(_Sorter(table.path, found, turns).ramps(force))
        paths.append(str(table.path))
        guessed |= found.guessed

    names = " and ".join(dict.fromkeys(paths))
    notes, doubts = [note for part in parts for note in part.notes], [d for part in parts for d in part.doubts]
    up, down = [ramp for part in parts for ramp in part.up], [ramp for part in parts for ramp in part.down]
    if len({part.in_siemens for part in parts}) > 1:
        raise InputError(f"{names}: only one has a unit; set --unit")
    if len(sources) == 2 and not (up and down):
        advice = f"; {_MIRRORED}" * (bool(up) and not mirrored)
        raise InputError(
            f"{names}: conductance {'rises' if up else 'falls'} in both, but one must go up and one down{advice}"
        )
    if len(sources) == 2 and not parts[0].up and not parts[-1].down:
        if guessed:
            raise InputError(f"{names}: UP falls and DOWN rises; swap the files, or set --unit if they hold resistance")
        notes.append(f"{names}: the first falls and the second rises, so they were taken as DOWN and UP")
    if up and down and not _overlap(up, down):
        raise InputError(f"{names}: the ramps up and down share no range of conductance; check --unit and --columns")
    flat = [level for part in parts for level in part.flat]
    return Ramps(up, down, parts[0].in_siemens, notes, doubts, sum(part.traces for part in parts), flat)


def _table(source: Any, label: str, sheet: str | None, decimal: str | None, encoding: str | None) -> Table:
    if not isinstance(source, Path):
        return arrays.table_of(source, label)
    if source.suffix.lower() in arrays.SUFFIXES:
        return arrays.read_arrays(source, sheet)
    table = read_table(source, decimal=decimal, encoding=encoding, sheet=sheet)
    if len(table.lines) * len(table.columns) > 10 * MAX_READINGS:
        raise _too_large(source)
    return table


def _too_large(path: Path) -> InputError:
    return InputError(f"{path}: is above the limit of {MAX_READINGS:,} readings or {MAX_RAMPS:,} ramps")


def _unmirrored(path: Path, found: list[Trace], whole: bool) -> list[Trace]:
    """Reverse the depressions: the whole of a second file, else the traces headed so, else the second of two."""
    backwards = found if whole else [trace for trace in found if trace.says_down] or found[1:] * (len(found) == 2)
    if not backwards:
        raise InputError(f"{path}: --mirrored needs the depression in a second file, or under a heading such as 'down'")
    return [
        replace(t, pulse=t.pulse[-1] - t.pulse[::-1], conductance=t.conductance[::-1], setting=t.setting[::-1])
        if t in backwards
        else t
        for t in found
    ]


def _overlap(up: list[Ramp], down: list[Ramp]) -> bool:
    """Generous, since a ramp of few pulses may stay near its own end of the range."""
    rising, falling = (np.concatenate([ramp.conductance for ramp in ramps]) for ramps in (up, down))
    gap = max(rising.min(), falling.min()) - min(rising.max(), falling.max())
    return bool(gap < 20 * min(np.ptp(rising), np.ptp(falling)))


@dataclass
class _Sorter:
    """Cuts the traces of one table into ramps, and keeps account of what it leaves out."""

    path: Path
    found: Traces
    turns: Sequence[int]
    up: list[Ramp] = field(default_factory=list)
    down: list[Ramp] = field(default_factory=list)
    flat: list[float] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    rising_downs: list[str] = field(default_factory=list)  # the traces that rise against their heading
    wild: int = 0

    def ramps(self, force: bool) -> Ramps:
        for trace in self.found.traces:
            self._add(trace)
        up, down = self._alike(self.up, "up"), self._alike(self.down, "down")
        if not any(len(ramp.pulse) >= traces.MIN_READINGS for ramp in up + down):
            raise InputError(f"{self.path}: {self.left_out[0] if self.left_out else 'holds no ramp of 5 readings'}")
        if self.rising_downs and len(up) > len(self.rising_downs) and not down:
            raise InputError(f"{self.path}: {self.rising_downs[0]} is headed as depression, but rises; {_MIRRORED}")

        doubts = self.found.doubts
        if self.rising_downs:
            doubts.append(
                f"{self.rising_downs[0]} is headed as depression, but rises: if it is a resistance, set --unit"
            )
        unused = 1 - sum(len(ramp.pulse) for ramp in up + down) / sum(len(trace.pulse) for trace in self.found.traces)
        if unused > _LITTLE_LEFT_OUT and self.left_out:
            doubts.append(f"{unused:.0%} of the readings were left out, since {self.left_out[0]}")
            if unused > _MOST_LEFT_OUT and not force:
                raise InputError(
                    f"{self.path}: {doubts[-1]}; check --columns and --turns, or fit the rest with --force"
                )
        if self.wild:
            doubts.append(f"{self.wild} wild reading{'s were' if self.wild > 1 else ' was'} left out")
        longest = max(up + down, key=lambda ramp: len(ramp.pulse))
        if (np.diff(longest.pulse) == 1).all() and (period := traces.reads_per_step(longest.conductance)) > 1:
            doubts.append(
                f"the readings move only once in {period} rows: if the others are plain reads, "
                f"the steps are {period} times too small, and the file needs a column of pulse numbers"
            )
        left_out = [f"left out: {reason}" for reason in self.left_out]
        notes = [*self.found.notes, *_first_few(self.remarks), *_first_few(left_out), _summary(up, down)]
        notes, doubts = ([f"{self.path}: {line}" for line in lines] for lines in (notes, doubts))
        return Ramps(up, down, self.found.in_siemens, notes, doubts, len(self.found.traces), self.flat)

    def _add(self, trace: Trace) -> None:
        wild = traces.wild(trace.conductance)
        pulse, values, setting = trace.pulse[~wild], trace.conductance[~wild], trace.setting[~wild]
        self.wild += int(wild.sum())
        if fault := _fault(values):
            self.left_out.append(f"{trace.label} {fault}")
            self.flat += [float(np.median(values))] * (len(values) >= traces.MIN_READINGS)
            return
        corners = _given_turns(self.path, pulse, self.turns) if self.turns else self._corners(values, setting)
        if len(corners) + len(self.up) + len(self.down) >= MAX_RAMPS:
            raise _too_large(self.path)
        if corners:
            at = ", ".join(f"{pulse[corner]:.0f}" for corner in corners[:8]) + ", ..." * (len(corners) > 8)
            self.remarks.append(f"{trace.label} turns at pulse {at}" + "; --turns corrects that" * (not self.turns))
        elif trace.says_down and traces.rises(values):
            self.rising_downs.append(trace.label)
        for first, last in itertools.pairwise([0, *corners, len(values) - 1]):
            end = first + traces.without_jump(values[first : last + 1]) if last in corners else last + 1
            own = self.found.settings[setting[(first + end) // 2]]
            ramp = Ramp(pulse[first:end] - pulse[first], values[first:end], own if own and any(own) else None)
            jumps = np.ptp(ramp.conductance) > 0.5 * np.ptp(values) and traces.is_abrupt(ramp.pulse, ramp.conductance)
            fault = "" if jumps else _fault(ramp.conductance)
            if fault := fault or "holds only one pulse number" * (not ramp.pulse[-1]):
                self.left_out.append(f"{trace.label} from pulse {pulse[first]:.0f} to {pulse[last]:.0f} {fault}")
            else:
                (self.up if traces.rises(ramp.conductance) else self.down).append(ramp)

    def _corners(self, values: np.ndarray, setting: np.ndarray) -> list[int]:
        """Where the pulses change, and if their sign never does, also where the readings turn."""
        corners = sorted({traces.last_before_turn(values, int(index)) for index in np.flatnonzero(np.diff(setting))})
        corners = [corner for corner in corners if 0 < corner < len(values) - 1]
        if len({np.sign(own.voltage) for own in self.found.settings if own}) > 1:
            return corners
        return sorted({*corners, *_turns_between(values, [0, *corners, len(values) - 1])})

    def _alike(self, ramps: list[Ramp], direction: str) -> list[Ramp]:
        """Those with the usual pulses. A short jump counts only if the direction is abrupt as a whole."""
        readings: Counter[Setting | None] = Counter()
        for ramp in ramps:
            readings[ramp.setting] += len(ramp.pulse)
        usual = max(readings, key=readings.__getitem__, default=None)
        if len(readings) > 1:
            self.found.doubts.append(f"the pulses {direction} differ: only the ramps at {usual} were fitted")
            self.left_out.append(f"some ramps {direction} have other pulses than {usual}")
        ramps = [ramp for ramp in ramps if ramp.setting == usual]
        long = [ramp for ramp in ramps if len(ramp.pulse) >= traces.MIN_READINGS]
        if len(long) == len(ramps) or are_abrupt(ramps):
            return ramps
        self.left_out.append(f"{len(ramps) - len(long)} of the ramps {direction} are single jumps")
        return long


def _turns_between(values: np.ndarray, edges: list[int]) -> Iterator[int]:
    for first, last in itertools.pairwise(edges):
        if last - first >= traces.MIN_READINGS - 1:
            yield from (first + turn for turn in traces.turns(values[first : last + 1]))


def _first_few(remarks: list[str]) -> list[str]:
    return remarks if len(remarks) < 5 else [*remarks[:3], f"and {len(remarks) - 3} more like that"]


def _fault(values: np.ndarray) -> str:
    if len(values) < traces.MIN_READINGS:
        return f"is too short: a ramp needs {traces.MIN_READINGS} readings, and it has {len(values)}"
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
        setting = f" at {ramps[0].setting}" if ramps[0].setting else ""
        return f"{len(ramps)} ramp{'s' * (len(ramps) > 1)} {direction} of {span} readings{setting}"

    return " and ".join(describe(ramps, name) for ramps, name in ((up, "up"), (down, "down")) if ramps)
