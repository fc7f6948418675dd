"""Recordings as the rows that the control block plays, one in each step."""

from dataclasses import dataclass

import numpy as np

from respike.data.events import EventSet, EventSplit

_BATCH = 256  # recordings that are sorted at once


@dataclass(frozen=True, eq=False)
class EventRows:
    """A row holds the slots until the next row, then addresses. The address `inputs` stands for no event.

    Recording `i` is `rows[starts[i] : starts[i + 1]]`. Its first row has no event, so that none is without a row.
    """

    rows: np.ndarray
    starts: np.ndarray
    inputs: int

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, recordings: slice) -> "EventRows":
        first, last, _ = recordings.indices(len(self))
        starts = self.starts[first : last + 1]
        return EventRows(self.rows[starts[0] : starts[-1]], starts - starts[0], self.inputs)


def by_event(data: EventSet, split: EventSplit, pulse_microseconds: int) -> EventRows:
    """A row for each event. Events of one input within one slot make one pulse."""
    width, height, polarities = data.sensor_size
    inputs = width * height * polarities
    parts, lengths = [], []
    for first in range(0, len(split), _BATCH):
        offsets = split.offsets[first : first + _BATCH + 1]
        events = split.events[offsets[0] : offsets[-1]]
        slots = events["t"].astype(np.int64) // pulse_microseconds + 1
        rows, counts = _rows(slots, data.inputs(events), np.diff(offsets), inputs)
        parts.append(rows.astype(np.uint16 if max(rows.max(), inputs) < 2**16 else np.uint32))
        lengths.append(counts)
    return EventRows(np.concatenate(parts), np.append(0, np.concatenate(lengths).cumsum()), inputs)


def _rows(slots: np.ndarray, addresses: np.ndarray, counts: np.ndarray, inputs: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows of consecutive recordings with `counts` events, whose slots start at 1, and how many each has."""
    period, base = slots.max(initial=0) + 1, inputs + 1
    onsets = np.arange(len(counts)) * period
    keys = np.sort(np.append(onsets * base + inputs, (np.repeat(onsets, counts) + slots) * base + addresses))
    times, addresses = np.divmod(keys[np.append(True, np.diff(keys) > 0)], base)
    ends = np.append(np.flatnonzero(addresses == inputs)[1:], len(times))
    waits = np.diff(times, append=0)
    waits[ends - 1] = 1
    return np.column_stack([waits, addresses]), np.diff(ends, prepend=0)


def by_clock(event_rows: EventRows) -> EventRows:
    """The same recordings with a row for every slot, empty or not: the input of a clock-driven simulation."""
    waits, addresses = event_rows.rows.T
    slots = np.append(0, waits.cumsum(dtype=np.int64))
    place = np.arange(len(waits)) - np.searchsorted(slots, slots[:-1])
    rows = np.full((slots[-1], place.max() + 2), event_rows.inputs, event_rows.rows.dtype)
    rows[:, 0] = 1
    rows[slots[:-1], place + 1] = addresses
    return EventRows(rows, slots[event_rows.starts], event_rows.inputs)
