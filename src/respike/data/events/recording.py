"""One recording of an event sensor, and the checks that hold for every format."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from respike.data.folders import Samples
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
    form: str = ""  # how the file was read, for the user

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
    split: str = "the set's own"  # how they were split, in words
    complete: bool = False  # whether a published set has no more recordings of these classes

    @classmethod
    def of(
        cls,
        samples: Samples,
        read: Callable[[str], Recording],
        sensor: Sensor | None = None,
        order: list[str] | None = None,
    ) -> "Collection":
        return cls(samples.train, samples.test, samples.classes, read, sensor, order, samples.split)


def stated_sensor(header: str) -> Sensor | None:
    """The size in a header such as `geometry 640x480`, `geometry:640,480` or `height=480;width=640`."""
    both = re.search(r"(?i)\bgeometry\W+b?\W?(\d{1,5})\D{1,3}(\d{1,5})\b", header)
    width, height = (re.search(rf"(?i)(?<![^\W_]){side}\W+(\d{{1,5}})\b", header) for side in ("width", "height"))
    size = (int(width[1]), int(height[1])) if width and height else (int(both[1]), int(both[2])) if both else None
    return size if size and all(0 < side <= LARGEST_SIDE for side in size) else None
