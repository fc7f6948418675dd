"""Labelled recordings of an event sensor: a view of N-MNIST, of the user's class folders or of a Tonic data set."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Le
from brian2 import Quantity, second

from respike.console import notice
from respike.data import (
    Basis,
    Source,
    event_columns,
    event_files,
    folders,
    nmnist,
    saccades,
    sources,
    tonic_sets,
    views,
)
from respike.data.cache import Entry, Facts, cached
from respike.data.images import Images
from respike.data.recording import EVENT, LARGEST_SIDE, Collection, Sensor
from respike.errors import InputError
from respike.files import data_folder


@dataclass(frozen=True, eq=False)
class EventSplit:
    """Recording `i` is `events[offsets[i] : offsets[i + 1]]`, in time order. Labels index the set's classes."""

    events: np.ndarray  # fields x, y, t in microseconds, p; mapped from the cache
    offsets: np.ndarray
    labels: np.ndarray
    _file: Path

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: int) -> np.ndarray:
        """One recording. It is read past the map, so a pass over a large set keeps nothing in memory."""
        first, last = self.offsets[range(len(self))[index] :][:2]
        return np.fromfile(self._file, EVENT, count=last - first, offset=first * EVENT.itemsize)


@dataclass(frozen=True)
class EventSet:
    """Sets with the same samples are equal, so what is derived from one can be kept for the next run."""

    train: EventSplit = field(compare=False)
    test: EventSplit = field(compare=False)
    classes: tuple[str, ...]
    sensor_size: tuple[int, int, int]  # width, height and polarities of the view, as in Tonic
    checksum: str

    def inputs(self, events: np.ndarray) -> np.ndarray:
        """The input neuron of each event, counted along the rows of each polarity in turn."""
        width, height, _ = self.sensor_size
        return (events["p"].astype(np.int64) * height + events["y"]) * width + events["x"]


@dataclass(frozen=True)
class Events:
    """The keys of a data config of the kind `events`."""

    name: str
    kind: Literal["events"] = "events"
    cut_from: Literal["nmnist"] | None = None
    path: str | None = None
    tonic: str | None = None

    classes: tuple[str, ...] | None = None
    crop: Annotated[int, Ge(1)] | None = None
    pool: Annotated[int, Ge(1)] | None = None
    polarity: Literal["positive", "negative", "both", "merged"] = "both"
    start: Annotated[Quantity, second] = field(default_factory=lambda: 0 * second)
    stop: Annotated[Quantity, second] | None = None
    bin: Annotated[Quantity, second] | None = None

    test_share: Annotated[float, Gt(0), Le(0.9)] = 0.2
    sensor: tuple[int, ...] | None = None
    columns: str | None = None
    time_unit: Literal["s", "ms", "us", "ns"] | None = None
    time_origin: Literal["auto", "zero", "first-event"] = "auto"
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        view = self._view
        if view.start < 0 or (view.stop is not None and view.stop <= view.start):
            raise ValueError("start must not be negative, and stop must come after it")
        if view.bin is not None and view.bin < 1:
            raise ValueError("bin must be at least 1us")
        if self.sensor is not None and not (len(self.sensor) == 2 and all(0 < n <= LARGEST_SIDE for n in self.sensor)):
            raise ValueError(f"sensor must be [WIDTH,HEIGHT], each from 1 to {LARGEST_SIDE}")
        if self.columns is not None and not event_columns.is_order(self.columns):
            raise ValueError("columns must have x and t, and may have y, p and _, such as xytp")
        if self.classes is not None and not 0 < len(self.classes) == len(set(self.classes)):
            raise ValueError("classes must name each class once, or be null for all")

    def locate(self, large_downloads: bool = False) -> Source:
        """Find the set, or download it, or say what stands in for it."""
        entry, shortfall = self._find(large_downloads)
        basis, command = entry.facts["basis"], f"respike data fetch {self.name}"
        if shortfall:
            notice(
                f"N-MNIST is not available ({shortfall}), so emulated saccades stand in and results are marked "
                f"synthetic. To get it: {command}"
            )
        elif basis == "subset" and self.path is None:
            notice(
                f"{self._on_disk()} holds part of N-MNIST, so results are marked subset. "
                f"To get all of it, move that folder away and run: {command}"
            )
        return Source(self.name, entry.facts["origin"], basis, entry.facts["checksum"])

    def load(self) -> EventSet:
        entry, _ = self._find(large_downloads=False)

        def split(name: str) -> EventSplit:
            file = entry.folder / f"{name}.events"
            events = np.asarray(np.memmap(file, EVENT, mode="r"))
            return EventSplit(events, entry.array(f"{name}_offsets"), entry.array(f"{name}_labels"), file)

        classes, size = tuple(entry.facts["classes"]), tuple(entry.facts["sensor_size"])
        return EventSet(split("train"), split("test"), classes, size, entry.facts["checksum"])

    def preview(self) -> tuple[Basis, str]:
        """The basis and the place that `locate` would arrive at, without downloading or reading a recording."""
        if self.tonic:
            return "stand-in", f"Tonic's {self.tonic}, in {self._tonic_folder}"
        if place := self._on_disk():
            with self._opened(event_files.listing(place)) as recordings:
                basis, origin = self._describe(recordings, recordings.sensor or nmnist.SENSOR)
            return basis, f"{origin}, in {place}"
        self._check_has_official_set()
        return "synthetic", "Emulated saccades; N-MNIST is downloaded only on request"

    def fetch(self) -> None:
        """Download the real set, or raise the reason why not."""
        if self.tonic:
            tonic_sets.splits(self.tonic, self._tonic_folder, may_download=True)
        elif self.cut_from and self.path is None and self.preview()[0] != "paper":
            folder = nmnist.PUBLISHED.fetch()
            if self.preview()[0] != "paper" and self._on_disk() == folder:
                raise InputError(f"{folder}: does not hold all of N-MNIST; move it away and fetch again")

    @property
    def _view(self) -> views.View:
        stop, width = (None if time is None else _microseconds(time) for time in (self.stop, self.bin))
        return views.View(self.crop, self.pool, self.polarity, _microseconds(self.start), stop, width, self.time_origin)

    @property
    def _hints(self) -> event_columns.Hints:
        return event_columns.Hints(self.columns, self.time_unit, self.decimal, self.encoding)

    @property
    def _sensor(self) -> Sensor | None:
        return (self.sensor[0], self.sensor[1]) if self.sensor else None

    @property
    def _tonic_folder(self) -> Path:
        """What Tonic calls `save_to`."""
        if self.path is None:
            return data_folder() / "tonic"
        folder = folders.given(self.path)
        return folder.parent if folder.name == self.tonic else folder

    def _on_disk(self) -> Path | None:
        if self.path is not None:
            return folders.given(self.path)
        return sources.local(self.name) or (nmnist.PUBLISHED.on_disk() if self.cut_from else None)

    def _check_has_official_set(self) -> None:
        if self.cut_from is None:
            raise InputError(f"{data_folder() / self.name}: no recordings here; put them there, or set data.path")

    def _find(self, large_downloads: bool) -> tuple[Entry, str | None]:
        """The best set that can be had, and why it is not the one asked for."""
        if self.tonic:
            return self._from_tonic(self.tonic, large_downloads), None
        if place := self._on_disk():
            return self._from_files(place), None
        self._check_has_official_set()
        try:
            return self._from_files(nmnist.PUBLISHED.obtain(large_downloads)), None
        except sources.Unavailable as reason:
            return self._emulated(), str(reason)

    def _key(self, place: object) -> object:
        return self.kind, place, self.classes, self._view, self._hints, self.sensor, self.test_share

    @contextmanager
    def _opened(self, files: folders.Listing) -> Iterator[Collection]:
        with event_files.opened(files, self.test_share, self._hints, self._sensor) as recordings:
            recordings = self._selected(recordings, files.folder)
            yield replace(
                recordings, sensor=self._sensor or (nmnist.SENSOR if nmnist.is_complete(recordings) else None)
            )

    def _from_files(self, place: Path) -> Entry:
        files = event_files.listing(place)

        def build(folder: Path) -> Facts:
            with self._opened(files) as recordings:
                facts = views.write(folder, recordings, self._view, place)
            basis, origin = self._describe(recordings, facts["sensor"])
            return facts | {"basis": basis, "origin": origin + _framing(facts)}

        return cached(self._key(place), files.stamp, build)

    def _from_tonic(self, name: str, large_downloads: bool) -> Entry:
        place = self._tonic_folder / name
        if large_downloads or not place.is_dir():
            tonic_sets.splits(name, place.parent, may_download=large_downloads and self.path is None)

        def build(folder: Path) -> Facts:
            recordings = self._selected(tonic_sets.collection(name, place.parent, self.test_share), place)
            facts = views.write(
                folder, replace(recordings, sensor=self._sensor or recordings.sensor), self._view, place
            )
            basis = "paper" if name == "NMNIST" and nmnist.has_every_recording(recordings) else "stand-in"
            return facts | {"basis": basis, "origin": f"Tonic's {name}, {_counts(recordings)}{_framing(facts)}"}

        return cached(self._key(("tonic", place)), folders.listing(place).stamp, build)

    def _emulated(self) -> Entry:
        digits = Images("mnist", size=28)
        source = digits.locate()

        def build(folder: Path) -> Facts:
            images = digits.load()
            if unknown := set(self.classes or ()) - set(images.classes):
                raise InputError(f"data.classes: {self.name} has no class '{min(unknown)}'")
            recordings = saccades.collection(images, self.classes or images.classes, self._view.stop)
            facts = views.write(folder, recordings, self._view, self.name)
            over = "MNIST" if source.basis == "paper" else "other digits"
            return facts | {"basis": "synthetic", "origin": f"Saccades emulated over {over}, {_counts(recordings)}"}

        return cached(self._key("saccades"), source.checksum, build)

    def _selected(self, recordings: Collection, where: Path) -> Collection:
        """Keep `classes`. The user's recordings may have none of a paper's classes, and then all of theirs are kept."""
        if self.classes is None:
            return recordings
        missing = [label for label in self.classes if label not in recordings.classes]
        if len(missing) == len(self.classes) and (self.path or self.tonic):
            notice(f"{where}: has none of data.classes ({', '.join(missing)}), so all its classes are used")
            return recordings
        if missing:
            raise InputError(f"{where}: has no class '{missing[0]}'; set data.classes to its own, or to null for all")
        train, test = ([s for s in split if s[1] in self.classes] for split in (recordings.train, recordings.test))
        if not test:
            raise InputError(f"{where}: has no test recording of data.classes ({', '.join(self.classes)})")
        return replace(recordings, train=train, test=test, classes=self.classes)

    def _describe(self, recordings: Collection, sensor: Sensor) -> tuple[Basis, str]:
        if sensor != nmnist.SENSOR or not nmnist.is_named_like_it(recordings):
            return "stand-in", f"Recordings in class folders, {_counts(recordings)}"
        if nmnist.is_complete(recordings):
            return "paper", f"{nmnist.CREDIT}, all {_counts(recordings)}"
        return "subset", f"Part of {nmnist.CREDIT}, {_counts(recordings)}"


def _microseconds(time: Quantity) -> int:
    return round(float(time / second) * 1e6)


def _counts(recordings: Collection) -> str:
    return f"{len(recordings.train):,} + {len(recordings.test):,} recordings in {len(recordings.classes)} classes"


def _framing(facts: Facts) -> str:
    """How a sensor was fitted to the view, where it is not the paper's own."""
    (width, height), pool, (across, down, _) = facts["sensor"], facts["pool"], facts["sensor_size"]
    if (width, height) == nmnist.SENSOR and pool == 1:
        return ""
    pooled = f", pooled {pool} x {pool}" if pool > 1 else ""
    return f", from {width} x {height} pixels{pooled}, as {across} x {down}"
