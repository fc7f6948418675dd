"""Recognise what is no train of identical pulses, by its columns of time, voltage and cycles.

A retention curve or an I-V sweep is as smooth as a ramp, so it would give a device that looks right.
"""

import re

import numpy as np

from respike.data.pulses import columns, traces
from respike.data.pulses.columns import Roles, having, present
from respike.data.pulses.pulse_log import Log
from respike.data.spreadsheets.notation import plain
from respike.data.spreadsheets.tables import Column, Table

_DELAY = re.compile(r"^(d|\u0394|\u03b4|\u2206|delta) ?t\b|t ?post|t ?pre|^lag$|spike tim|timing", re.IGNORECASE)
_STATES = re.compile(r"\b([hl]rs|r ?o(n|ff))\b")
_SWEPT = {"temp": "temperature", "freq": "frequency", "compliance|^i ?cc$": "the compliance current"}
_SECONDS = {"min": 60, "h": 3600, "hr": 3600, "hour": 3600, "hours": 3600, "d": 86400, "day": 86400, "days": 86400}
_SLOW = 5  # seconds between rows; pulses come faster
_IV = "an I-V sweep"


def by_settings(table: Table, roles: Roles, log: Log) -> str:
    """What the table seems to be and why, from the columns that the experimenter set. Empty if nothing is amiss."""
    for column in (column for column in table.columns if column.numeric):
        values, name = present(column), columns.words(column.name)
        if len(values) < 3 or not np.ptp(values):
            continue
        if _DELAY.search(plain(column.name).replace("_", " ")) or (roles[column] == "s" and _is_window(table, column)):
            if values.min() < 0 < values.max():
                return f"an STDP window: {column.label} is a delay of either sign"
            if _is_monotonic(values):
                return f"a response to pairs of spikes: {column.label} is a growing delay"
        for pattern, quantity in _SWEPT.items():
            if re.search(pattern, name) and _is_monotonic(values) and np.ptp(values) > 0.2 * np.abs(values).max():
                return f"a sweep of {quantity}, in {column.label}"
    states = [column for column in table.columns if column.numeric and _STATES.search(columns.words(column.name))]
    if len(states) > 1:
        kind = "a retention test" if having(roles, "s") else "an endurance test"
        return f"{kind}: {columns.labels(states)} follow the high and the low state"
    return _by_pulses(roles, log) or _without_headings(roles)


def _by_pulses(roles: Roles, log: Log) -> str:
    numbers = log.setting[log.writes]
    if len(numbers) < traces.MIN_READINGS:
        return f"a retention test: only {len(numbers)} of its rows apply a pulse" * (
            len(log.writes) > 2 * len(numbers) + 4
        )
    if not any(roles[column] in ("V", "width") for column in log.sources) or len(roles) == 1:
        return ""
    counts = np.bincount(numbers) * [setting is not None for setting in log.settings]
    if np.sort(counts)[-2:].sum() < 0.4 * len(numbers):
        volts = [columns.in_si(c)[log.writes] for c in log.sources if roles[c] == "V"]
        if not volts or (roles[log.sources[-1]] == "width" and len(np.unique(np.round(volts[0], 2))) <= 2):
            return f"a train of pulses whose width changes, in {log.sources[-1].label}"
        span = f"{log.sources[0].label} runs from {np.nanmin(volts[0]):.3g} to {np.nanmax(volts[0]):.3g} V"
        through_zero = np.nanmin(np.abs(volts[0])) < 0.15 * np.nanmax(np.abs(volts[0]))
        has_reads = np.mean(log.writes) < 0.7 or any("read" in column.name.lower() for column in having(roles, "V"))
        if (
            not has_reads
            and (through_zero or having(roles, "A"))
            and not re.search("puls", log.sources[0].name.lower())
        ):
            return f"{_IV}: {span}"
        return f"a train of growing pulses: {span}"
    if np.mean(np.diff(numbers) != 0) > 0.45:
        return f"an endurance test: {log.sources[0].label} alternates between set and reset"
    return ""


def _without_headings(roles: Roles) -> str:
    unknown = having(roles, "")
    if len(unknown) != len(roles) or not 2 <= len(unknown) <= 3:
        return ""
    first, second = unknown[:2]
    values = present(first)
    if len(values) > 4 and values.min() >= 0 and _is_logarithmic(values):
        return f"a retention or an endurance test: {first.label} grows by factors, as a time or a cycle count would"
    if not columns.is_axis(first, second):
        return ""
    if _is_monotonic(values) and _has_window(first, second):
        return f"an STDP window: {first.label} may be a delay of either sign"
    if np.abs(values).max() <= 20 and (values.min() < 0 or not _is_monotonic(values)):
        return f"{_IV}: {first.label} moves like a swept voltage"
    return ""


def by_readings(table: Table, roles: Roles, log: Log, measured: list[Column], alone: bool) -> tuple[str, str]:
    """What the table seems to be, or else a doubt, if nothing in it speaks of pulses. `alone` means no second file."""
    readings = [values for values in map(present, measured[:20]) if len(values) >= traces.MIN_READINGS]
    if readings and log.writes.all() and not having(roles, "device") and all(map(_alternates, readings)):
        return "an endurance test: the readings alternate between two levels", ""
    if not readings or log.sources or any("puls" in column.name.lower() for column in roles):
        return "", ""
    cycles = [c for c in roles if roles[c] in ("", "pulse") and c not in measured and "cycle" in c.name.lower()]
    clocks = [column for column in having(roles, "s") if len(present(column)) > 2]
    if not (cycles or clocks) or not alone or any(map(traces.turns, readings)):
        return "", ""

    axis = (cycles or clocks)[0]
    kind = "an endurance test" if cycles else "a retention test"
    reason = f"{kind}: the readings follow {axis.label} without a turn, and no column speaks of pulses"
    step = np.median(np.diff(columns.in_si(axis)[np.isfinite(axis.values)])) * _SECONDS.get(axis.unit.lower(), 1)
    named = re.search("retention|endurance|drift|relax|decay", " ".join([table.path.stem, *table.titles]).lower())
    apart = len(readings) > 1 and max(map(np.min, readings)) > min(map(np.max, readings))
    rises = [traces.rises(values) != (roles[measured[0]] == "ohm") for values in map(np.abs, readings)]
    if named or apart or step >= _SLOW or _is_logarithmic(present(axis)) or all(map(traces.is_flat, readings)):
        return reason, ""
    if not any(rises):  # a device is seldom tested for depression alone, but it loses conductance by itself
        return reason, ""
    return "", "" if not all(rises) else f"each row was taken for one pulse, but it may be {reason}"


def _is_monotonic(values: np.ndarray) -> bool:
    return bool(abs(np.mean(np.sign(np.diff(values)))) > 0.9)


def _is_logarithmic(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool(
        len(steps) > 2
        and steps.min() > 0
        and steps[-1] > 50 * steps[0]
        and np.mean(np.diff(steps) >= 0) > 0.9
        and values[-1] >= 100
    )


def _is_window(table: Table, delay: Column) -> bool:
    return any(_has_window(delay, other) for other in table.columns if other is not delay and other.numeric)


def _has_window(delay: Column, change: Column) -> bool:
    """Whether the change has one sign before zero, the other after it, and fades on both sides."""
    sides = [change.values[(sign * delay.values > 0) & np.isfinite(change.values)][::sign] for sign in (-1, 1)]
    if min(map(len, sides)) < 3:
        return False
    return np.median(sides[0]) * np.median(sides[1]) < 0 and not any(traces.rises(np.abs(side)) for side in sides)


def _alternates(values: np.ndarray) -> bool:
    steps = np.diff(values)
    turns_always = len(steps) > 8 and np.mean(steps[1:] * steps[:-1] < 0) > 0.95
    return bool(turns_always and np.median(np.abs(steps)) > 1.2 * values.std())
