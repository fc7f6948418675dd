"""One recording of an event sensor, and the checks that hold for every format."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from respike.errors import InputError

EVENT = np.dtype([("x", "<i2"), ("y", "<i2"), ("t", "<i4"), ("p", "i1")])  # Tonic's fields, t in microseconds
LARGEST_SIDE = 32767

_JITTER = 1000  # microseconds; sensors that read out row by row deliver events slightly out of order
_RUNNING_CLOCK = 100_000  # microseconds; a clock that starts with the recording sees an event sooner than this

Sensor = tuple[int, int]  # width, height


@dataclass(frozen=True, eq=False)
class Recording:
    """Whole numbers as a file has them: x from the left, y from the top, t in microseconds, p of 1 for ON."""

    where: Path | str
    x: np.ndarray
    y: np.ndarray
    t: np.ndarray
    p: np.ndarray
    sensor: Sensor | None = None  # where the format states it
    starts_at_zero: bool = False  # likewise

    def take(self, rows: np.ndarray | slice) -> "Recording":
        return replace(self, x=self.x[rows], y=self.y[rows], t=self.t[rows], p=self.p[rows])

    def extent(self) -> Sensor:
        """The smallest sensor that holds these addresses."""
        return int(self.x.max(initial=0)) + 1, int(self.y.max(initial=0)) + 1

    def check_addresses(self, sensor: Sensor) -> None:
        outside = (self.x < 0) | (self.y < 0) | (self.x >= sensor[0]) | (self.y >= sensor[1])
        if outside.any():
            first = outside.argmax()
            x, y = self.x[first], self.y[first]
            fault = "a negative address" if min(x, y) < 0 else f"outside the sensor of {sensor[0]} x {sensor[1]} pixels"
            raise InputError(f"{self.where}: event {first + 1} is at x={x}, y={y}, {fault}")

    def in_time_order(self) -> "Recording":
        """Events of one microsecond keep the order of the file."""
        behind = np.maximum.accumulate(self.t) - self.t
        if not behind.any():
            return self
        if behind.max() > _JITTER:
            first = (behind > _JITTER).argmax()
            raise InputError(f"{self.where}: time runs backwards by {behind[first]:,} us at event {first + 1}")
        return self.take(self.t.argsort(kind="stable"))

    def from_origin(self, origin: Literal["auto", "zero", "first-event"]) -> "Recording":
        if origin == "zero" or not len(self.t):
            return self
        if origin == "auto" and (self.starts_at_zero or 0 <= self.t[0] < _RUNNING_CLOCK):
            return self
        return replace(self, t=self.t - self.t[0])


@dataclass(frozen=True)
class Collection:
    """Recordings that are read on demand. Each split lists keys for `read`, with the name of their class."""

    train: list[tuple[str, str]]
    test: list[tuple[str, str]]
    classes: tuple[str, ...]
    read: Callable[[str], Recording]
    sensor: Sensor | None = None
    order: list[str] | None = None  # of the keys, where reading in any other is slow
    complete: bool = False  # whether a published set has no more recordings of these classes
