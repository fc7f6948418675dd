"""A set's recordings, seen through a view and written to disk one at a time."""

import hashlib
import tempfile
from collections.abc import Callable, Generator, Iterator
from pathlib import Path

import numpy as np

from respike.data import summaries
from respike.data.events import sensors
from respike.data.events.recording import EVENT, LARGEST_SIDE, Collection, Recording, Sensor
from respike.data.events.tally import Tally
from respike.data.events.views import View
from respike.errors import InputError
from respike.system.cache import Facts, digest
from respike.system.console import progress


def write(folder: Path, recordings: Collection, view: View, where: object) -> Facts:
    """Write the events, offsets and labels of each split, and return the facts about them."""
    checksum, tally, labels = hashlib.sha256(), Tally(), {}
    number = {label: index for index, label in enumerate(recordings.classes)}
    with progress("Reading recordings") as advance:
        stream = _windowed(folder, recordings, view, tally, advance)
        for split, samples in ("train", recordings.train), ("test", recordings.test):
            offsets = np.zeros(len(samples) + 1, np.int64)
            with (folder / f"{split}.events").open("wb") as file:
                for index in range(len(samples)):
                    recording, sensor = next(stream)
                    seen = view.in_frame(recording, sensor)
                    tally.count_frame(recording, seen)
                    file.write(content := _packed(seen))
                    checksum.update(content)
                    offsets[index + 1] = offsets[index] + len(seen.t)
            if not offsets[-1]:
                raise InputError(
                    f"{where}: no event of the {split} split is left in the view; "
                    "check data.polarity, data.start, data.stop, data.crop, data.sensor and data.time_unit"
                )
            labels[split] = np.array([number[label] for _, label in samples], np.int64)
            np.save(folder / f"{split}_offsets.npy", offsets)
            np.save(folder / f"{split}_labels.npy", labels[split])
            checksum.update(digest(offsets, labels[split]).encode())
        stream.close()
    pool, size = view.frame(sensor)
    sensor_size = (*size, 2 if view.polarity == "both" else 1)
    return {
        "checksum": digest(checksum.hexdigest(), sensor_size, recordings.classes),
        "classes": recordings.classes,
        "sensor_size": sensor_size,
        "sensor": sensor,
        "pool": pool,
        "only_on": tally.on_events == tally.events,
        "longest": max(tally.durations),
        "understood": {
            "files": tally.files(),
            "classes": summaries.class_counts(recordings.classes, labels["train"], labels["test"], "recordings"),
            "split": recordings.split,
            "sensor": tally.sensor(sensor, is_given=recordings.sensor is not None),
            "view": view.in_words(sensor),
            "dropped": tally.dropped(),
        },
    }


def _windowed(
    folder: Path, recordings: Collection, view: View, tally: Tally, advance: Callable[[float], None]
) -> Generator[tuple[Recording, Sensor], None, None]:
    """Each recording within the time window and of the chosen polarity, with the sensor that all share."""
    keys = [key for key, _ in recordings.train + recordings.test]

    def read(keys: list[str]) -> Iterator[Recording]:
        for index, key in enumerate(keys):
            advance(index / len(keys))
            whole = recordings.read(key)
            whole.check_addresses(recordings.sensor or whole.sensor or (LARGEST_SIDE, LARGEST_SIDE))
            windowed = view.in_window(whole)
            kept = view.of_polarity(windowed)
            tally.count_file(whole, windowed, kept)
            yield kept

    if recordings.sensor and not recordings.order:
        for recording in read(keys):
            yield recording, recordings.sensor
        return

    # The events wait on disk until their turn has come, and the last file has shown the size of the sensor.
    wanted = set(keys)
    order = [key for key in recordings.order or keys if key in wanted]
    with tempfile.TemporaryFile(dir=folder) as waiting:
        places = {
            key: (recording.where, waiting.tell(), waiting.write(_packed(recording)))
            for key, recording in zip(order, read(order), strict=True)
        }
        sensor = recordings.sensor or sensors.shared(tally.extents, tally.stated)
        for where, start, size in map(places.__getitem__, keys):
            waiting.seek(start)
            events = np.frombuffer(waiting.read(size), EVENT)
            yield Recording(where, events["x"], events["y"], events["t"], events["p"]), sensor


def _packed(recording: Recording) -> bytes:
    events = np.empty(len(recording.t), EVENT)
    events["x"], events["y"], events["t"], events["p"] = recording.x, recording.y, recording.t, recording.p
    return events.tobytes()
