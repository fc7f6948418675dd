"""The part of each recording that a network sees."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from respike.data.events.recording import EVENT, Recording, Sensor
from respike.errors import InputError

_LONGEST = np.iinfo(EVENT["t"]).max


@dataclass(frozen=True)
class View:
    """The keys of the same names in an events config, with times in microseconds."""

    crop: int | None
    pool: int | None
    polarity: Literal["positive", "negative", "both", "merged"]
    start: int
    stop: int | None
    bin: int | None
    time_origin: Literal["auto", "zero", "first-event"]

    def frame(self, sensor: Sensor) -> tuple[int, Sensor]:
        """How many sensor pixels a side make one input, and the inputs across and down.

        The crop is meant for the paper's sensor. A finer one is pooled first, so that the crop keeps most of its scene.
        """
        fitting = min((side // self.crop for side in sensor if side > 1), default=1) if self.crop else 1
        pool = self.pool or max(1, fitting)
        width, height = (min(max(1, side // pool), self.crop or side) for side in sensor)
        return pool, (width, height)

    def in_words(self, sensor: Sensor) -> str:
        pool, (width, height) = self.frame(sensor)
        inputs = f"{width} x {height} inputs" + f" of {pool} x {pool} pixels" * (pool > 1)
        centre = " at the centre" * ((width * pool, height * pool) != sensor)
        polarity = {"positive": "ON events", "negative": "OFF events", "both": "ON and OFF events apart"}
        stop = "the end" if self.stop is None else f"{self.stop / 1000:,g} ms"
        bins = f" in bins of {self.bin / 1000:g} ms" if self.bin else ""
        window = f"from {self.start / 1000:,g} ms to {stop}{bins}"
        return f"{inputs}{centre}, {polarity.get(self.polarity, 'ON and OFF events merged')}, {window}"

    def in_window(self, recording: Recording) -> Recording:
        recording = recording.in_time_order().from_origin(self.time_origin)
        first, last = recording.t.searchsorted([self.start, np.iinfo(np.int64).max if self.stop is None else self.stop])
        recording = recording.take(slice(first, last))
        t = recording.t - self.start
        if len(t) and t[-1] > _LONGEST:
            raise InputError(
                f"{recording.where}: lasts more than the limit of 35 minutes; set data.stop or data.time_unit"
            )
        return replace(recording, t=t - t % self.bin if self.bin else t)

    def of_polarity(self, recording: Recording) -> Recording:
        if self.polarity in ("positive", "negative"):
            recording = recording.take(recording.p == (self.polarity == "positive"))
        return recording if self.polarity == "both" else replace(recording, p=np.zeros_like(recording.p))

    def in_frame(self, recording: Recording, sensor: Sensor) -> Recording:
        pool, size = self.frame(sensor)
        if size == sensor and pool == 1:
            return recording
        x, y = (
            (address.astype(np.int64) - max(0, side - inputs * pool) // 2) // pool
            for address, side, inputs in zip((recording.x, recording.y), sensor, size, strict=True)
        )
        return replace(recording, x=x, y=y).take((x >= 0) & (x < size[0]) & (y >= 0) & (y < size[1]))
