"""The part of each recording that a network sees, written to disk one recording at a time."""

import hashlib
import tempfile
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from respike.data.events import nmnist
from respike.data.events.recording import EVENT, LARGEST_SIDE, Collection, Recording, Sensor
from respike.errors import InputError
from respike.system.cache import Facts, digest
from respike.system.console import progress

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

    def in_window(self, recording: Recording) -> Recording:
        recording = recording.in_time_order().from_origin(self.time_origin)
        first, last = recording.t.searchsorted([self.start, np.iinfo(np.int64).max if self.stop is None else self.stop])
        recording = recording.take(slice(first, last))
        if self.polarity in ("positive", "negative"):
            recording = recording.take(recording.p == (self.polarity == "positive"))
        t = recording.t - self.start
        if len(t) and t[-1] > _LONGEST:
            raise InputError(
                f"{recording.where}: lasts more than the limit of 35 minutes; set data.stop or data.time_unit"
            )
        p = recording.p if self.polarity == "both" else np.zeros_like(recording.p)
        return replace(recording, t=t - t % self.bin if self.bin else t, p=p)

    def in_frame(self, recording: Recording, sensor: Sensor) -> Recording:
        pool, size = self.frame(sensor)
        if size == sensor and pool == 1:
            return recording
        x, y = (
            (address.astype(np.int64) - max(0, side - inputs * pool) // 2) // pool
            for address, side, inputs in zip((recording.x, recording.y), sensor, size, strict=True)
        )
        return replace(recording, x=x, y=y).take((x >= 0) & (x < size[0]) & (y >= 0) & (y < size[1]))


def write(folder: Path, recordings: Collection, view: View, where: object) -> Facts:
    """Write the events, offsets and labels of each split, and return the facts about them."""
    checksum = hashlib.sha256()
    number = {label: index for index, label in enumerate(recordings.classes)}
    with progress("Reading recordings") as advance:
        stream = _windowed(folder, recordings, view, advance)
        for split, samples in ("train", recordings.train), ("test", recordings.test):
            offsets = np.zeros(len(samples) + 1, np.int64)
            with (folder / f"{split}.events").open("wb") as file:
                for index in range(len(samples)):
                    recording, sensor = next(stream)
                    content = _packed(view.in_frame(recording, sensor))
                    file.write(content)
                    checksum.update(content)
                    offsets[index + 1] = offsets[index] + len(content) // EVENT.itemsize
            if not offsets[-1]:
                raise InputError(
                    f"{where}: no event of the {split} split is left in the view; "
                    "check data.polarity, data.start, data.stop, data.crop and data.time_unit"
                )
            labels = np.array([number[label] for _, label in samples], np.int64)
            np.save(folder / f"{split}_offsets.npy", offsets)
            np.save(folder / f"{split}_labels.npy", labels)
            checksum.update(digest(offsets, labels).encode())
        stream.close()
    pool, size = view.frame(sensor)
    sensor_size = (*size, 2 if view.polarity == "both" else 1)
    return {
        "checksum": digest(checksum.hexdigest(), sensor_size, recordings.classes),
        "classes": recordings.classes,
        "sensor_size": sensor_size,
        "sensor": sensor,
        "pool": pool,
    }


def _windowed(
    folder: Path, recordings: Collection, view: View, advance: Callable[[float], None]
) -> Generator[tuple[Recording, Sensor], None, None]:
    """Each recording within the time window, with the sensor that all share."""
    keys = [key for key, _ in recordings.train + recordings.test]

    def checked(keys: list[str]) -> Iterator[Recording]:
        for index, key in enumerate(keys):
            advance(index / len(keys))
            recording = recordings.read(key)
            recording.check_addresses(recordings.sensor or recording.sensor or (LARGEST_SIDE, LARGEST_SIDE))
            yield recording

    if recordings.sensor and not recordings.order:
        for recording in checked(keys):
            yield view.in_window(recording), recordings.sensor
        return

    # The events wait on disk until their turn has come, and the last file has shown the size of the sensor.
    wanted = set(keys)
    order = [key for key in recordings.order or keys if key in wanted]
    with tempfile.TemporaryFile(dir=folder) as waiting:
        places, extents, stated = {}, {}, {}
        for key, recording in zip(order, checked(order), strict=True):
            extents[str(recording.where)] = recording.extent()
            if recording.sensor:
                stated[recording.sensor] = recording.where
            places[key] = waiting.tell(), waiting.write(_packed(view.in_window(recording)))
        sensor = recordings.sensor or _shared_sensor(extents, stated)
        for start, size in map(places.__getitem__, keys):
            waiting.seek(start)
            events = np.frombuffer(waiting.read(size), EVENT)
            yield Recording("", events["x"], events["y"], events["t"], events["p"]), sensor


def _shared_sensor(extents: dict[str, Sensor], stated: dict[Sensor, Path | str]) -> Sensor:
    """What the files state, or else what their addresses span. One bad address must not enlarge it."""
    if len(stated) > 1:
        (one, one_file), (other, other_file), *_ = stated.items()
        raise InputError(
            f"{other_file}: comes from a sensor of {other[0]} x {other[1]} pixels, and {one_file} from one of "
            f"{one[0]} x {one[1]}"
        )
    spans = np.array(list(extents.values()))
    typical = np.median(spans, axis=0)
    if stated:
        sensor = np.array(next(iter(stated)))
    elif (
        all(name.endswith(".bin") for name in extents)
        and (typical <= nmnist.SENSOR).all()
        and (spans == nmnist.SENSOR).any()
    ):
        sensor = np.array(nmnist.SENSOR)
    else:
        # Noise reaches the edge of a sensor in most recordings; failing that, a lone file far outside is suspect.
        ordered = np.sort(spans, axis=0)
        runner_up, largest = ordered[max(0, len(spans) - 2)], ordered[-1]
        sensor = np.where((len(spans) > 3) & (largest > 2 * runner_up), runner_up, largest)
        sensor = np.where(
            (ordered[len(spans) // 10] == typical) & (ordered[-1 - len(spans) // 10] == typical), typical, sensor
        )
    width, height = map(int, sensor)
    for name, (across, down) in extents.items():
        if across > width or down > height:
            raise InputError(
                f"{name}: has addresses up to x={across - 1}, y={down - 1}, outside the sensor of {width} x {height} "
                "pixels that the other files show; if the file is sound, set data.sensor=[WIDTH,HEIGHT]"
            )
    return width, height


def _packed(recording: Recording) -> bytes:
    events = np.empty(len(recording.t), EVENT)
    events["x"], events["y"], events["t"], events["p"] = recording.x, recording.y, recording.t, recording.p
    return events.tobytes()
