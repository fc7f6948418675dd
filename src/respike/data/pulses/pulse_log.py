"""What a table says about the pulses: which rows write and which only read, and each pulse's voltage and width."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from respike.data.pulses import columns
from respike.data.pulses.columns import Roles
from respike.data.pulses.traces import MIN_READINGS
from respike.data.spreadsheets.tables import Column

_HIGHEST_READ = 0.5  # volts; among voltages that nothing names, a higher one is taken for a write
_PROGRAMS = re.compile(r"puls|writ|prog|set|amplitude|gate|^v[gpw]s?$")
_READS = re.compile(r"r|.*(read|meas|verif).*")
_WRITES = re.compile(r"[wp]|.*(writ|puls|prog|set|pot|dep|lt[pd]|eras).*")


class Setting(NamedTuple):
    """Of a pulse, in volts and seconds. What the file does not give is zero."""

    voltage: float
    width: float

    def __str__(self) -> str:
        return " and ".join(f"{value:.3g} {unit}" for value, unit in zip(self, "Vs", strict=True) if value)


@dataclass(frozen=True, eq=False)
class Log:
    writes: np.ndarray  # whether a row applies a pulse
    usable: np.ndarray  # whether a row's reading was taken at the read voltage
    setting: np.ndarray  # of the latest pulse, as an index into `settings`
    settings: list[Setting | None]  # None stands for a stretch in which the pulses creep
    sources: list[Column]

    def as_identical(self) -> "Log":
        """As if all pulses were the same. If hardly a row applies one, as if each did."""
        each = self.writes.sum() < MIN_READINGS
        return Log(self.writes | each, self.usable | each, 0 * self.setting, [None], self.sources)


def could_read(column: Column, rows: np.ndarray | slice = slice(None)) -> bool:
    """Whether a column of voltages is small and steady in these rows."""
    volts = np.abs(columns.in_si(column)[rows])
    volts = volts[np.isfinite(volts)]
    return len(volts) > 0 and np.ptp(volts) <= 0.05 * volts.max() and 0 < volts.max() <= 1


def is_for_pulses(column: Column) -> bool:
    return bool(_PROGRAMS.search(columns.words(column.name)))


def read_log(roles: Roles, length: int) -> Log:
    """Without a column that says otherwise, each row is one pulse and the reading after it."""
    voltages = [column for column in columns.having(roles, "V") if np.nanmax(np.abs(column.values)) > 0]
    reading = [c for c in voltages if "read" in c.name.lower() or (_is_low(c) and not is_for_pulses(c))]
    # A steady voltage that nothing names may be either.
    pulsing = [c for c in voltages if c not in reading and (is_for_pulses(c) or _varies(c))]
    timing = [column for column in columns.having(roles, "width") if "read" not in column.name.lower()]
    volts, widths = (np.nan_to_num(columns.in_si(c[0])) if c else np.zeros(length) for c in (pulsing, timing))

    operation, writes = _by_name(roles)
    if writes is None and timing and not widths.all() and (widths.any() or 0 < np.abs(volts).max() <= _HIGHEST_READ):
        writes = widths > 0
    if writes is None:
        writes = _by_voltage(volts, reading)
    # Some instruments log the pulse and the reading after it in one row. Others log what flows during the pulse.
    own_reads = bool(reading) or writes.all() or not columns.having(roles, "A")
    plain_reads = ~writes if reading or not pulsing or not columns.having(roles, "A") else ~writes & (volts != 0)
    mostly_read = np.sum(writes[:-1] & ~writes[1:]) > writes.sum() / 2
    usable = plain_reads | (writes & own_reads & ~mostly_read)

    # Where the source rests between pulses, successive rows at a write voltage sample a single one.
    rests = np.abs(volts) <= 0.004 * np.abs(volts).max()
    if not timing and not operation and np.mean(rests) > 0.1 and (plain_reads & ~rests).any():
        usable, writes = plain_reads & ~rests, writes & ~np.r_[False, writes[:-1]]

    numbers, settings = _settings(volts[writes], widths[writes])
    latest = np.maximum(np.cumsum(writes) - 1, 0)
    return Log(writes, usable, numbers[latest], settings, [*pulsing[:1], *timing[:1], *operation])


def _is_low(column: Column) -> bool:
    """Whether it could read, if need be apart from rows in which the source is off."""
    size = np.abs(columns.in_si(column))
    return could_read(column) or (
        np.nanmax(size) <= _HIGHEST_READ and could_read(column, size > 0.01 * np.nanmax(size))
    )


def _varies(column: Column) -> bool:
    volts = columns.present(column)
    return bool(np.ptp(volts) > 0.05 * np.abs(volts).max())


def _by_name(roles: Roles) -> tuple[list[Column], np.ndarray | None]:
    """From a column of words such as `write` and `read`."""
    for column in (column for column in roles if not column.numeric):
        kinds = {word: word.casefold() for word in set(column.text)}
        reads = {word for word, kind in kinds.items() if _READS.fullmatch(kind)}
        writes = {word for word, kind in kinds.items() if word not in reads and _WRITES.fullmatch(kind)}
        if reads and writes and len(kinds) <= 8:
            return [column], np.array([word in writes for word in column.text])
    return [], None


def _by_voltage(volts: np.ndarray, reading: list[Column]) -> np.ndarray:
    """Rows at no voltage, or at a low one that keeps coming back, only read."""
    size = np.abs(volts)
    if not size.any():
        return np.ones(len(volts), bool)
    active = size > 0.004 * size.max()
    lowest = np.nanmax(np.abs(columns.in_si(reading[0]))) if reading else np.quantile(size[active], 0.1)
    writes = size > 1.1 * lowest
    steady = np.mean(size[active & ~writes] > 0.9 * lowest) > 0.95 if (active & ~writes).any() else True
    returns = np.sum(writes[:-1] & ~writes[1:])
    few_are_near = np.mean(size[writes] < 1.5 * lowest) < 0.1 if writes.any() else bool(reading)
    if (
        lowest <= (1 if reading else _HIGHEST_READ)
        and steady
        and few_are_near
        and (reading or returns > writes.sum() / 50)
    ):
        return writes if reading or returns >= 4 else active
    return active


def _settings(volts: np.ndarray, widths: np.ndarray) -> tuple[np.ndarray, list[Setting | None]]:
    """A number for each pulse, which identical pulses share, and the setting that each number stands for."""
    pulses = np.column_stack([volts, widths]) if len(volts) else np.zeros((1, 2))
    changes = (np.abs(np.diff(pulses, axis=0)) > 0.015 * np.abs(pulses[1:])).any(axis=1)
    starts = np.r_[0, np.flatnonzero(changes) + 1]
    lengths = np.diff(starts, append=len(pulses))
    means = np.add.reduceat(pulses, starts) / lengths[:, None]
    creeps = (np.maximum.reduceat(pulses, starts) - np.minimum.reduceat(pulses, starts) > 0.08 * np.abs(means)).any(
        axis=1
    )
    rounded = np.column_stack([_levels(means[:, 0]), _levels(means[:, 1]), creeps])
    _, firsts, numbers = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    settings = [
        None if creeps[first] else Setting(*(float(f"{value:.3g}") for value in means[first])) for first in firsts
    ]
    return np.repeat(numbers.ravel(), lengths), settings


def _levels(values: np.ndarray) -> np.ndarray:
    """The same number for values within 1.5% of the lowest of their level, as measured voltages are."""
    starts: list[float] = []
    for value in np.unique(values).tolist():
        if not starts or value - starts[-1] > 0.015 * abs(value):
            starts.append(value)
    return np.searchsorted(starts, values, side="right")
