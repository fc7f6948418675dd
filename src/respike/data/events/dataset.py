"""Labelled recordings of an event sensor: a view of a published set, of the user's class folders or of a Tonic set."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Le
from brian2 import Quantity, second

from respike.data import Basis, Source, archives, folders, layouts, sources, summaries
from respike.data.downloads import Unavailable
from respike.data.events import event_columns, event_files, event_sets, storing, tonic_sets, views
from respike.data.events.recording import EVENT, LARGEST_SIDE, Collection, Sensor
from respike.data.events.samples import EventSet, EventSplit
from respike.data.layouts import ClassesFrom
from respike.data.summaries import Found
from respike.errors import InputError
from respike.system.cache import Entry, Facts
from respike.system.console import notice
from respike.system.files import data_folder


@dataclass(frozen=True)
class Events:
    """A set of event recordings and the view that a network has of it: the keys of a data config of this kind.

    Parameters
    ----------
    name
        The set's name. Without `path` or `tonic`, it is looked for in the folder of this name under ``RESPIKE_DATA``.
    cut_from
        The published set that serves where there is no such folder.
    path
        Your own recordings: a folder, or a zip or tar archive, of class folders. It never falls back.
    tonic
        The name of a data set of Tonic, such as ``"DVSGesture"``.
    classes
        The classes to keep, in this order. None keeps all.
    crop
        The side of the central square that is kept, in inputs. None keeps the whole sensor.
    pool
        The side of the square of pixels that feeds one input. None takes as many as `crop` leaves room for.
    polarity
        ON events, OFF events, both in a channel each, or both merged into one channel.
    start, stop
        The time window, without its end, as Brian2 quantities of time. Times then count from `start`.
    bin
        Times are rounded down to multiples of this quantity of time.
    test_share
        The share of each class that is held out, where the set has no test split.
    classes_from
        What names the classes, where the layout allows more than one reading.
    sensor
        The width and height in pixels. None takes what the files state, or else the span of their addresses.
    columns
        A letter for each column of a table or an array, such as ``"xytp"``, with ``_`` for one to skip.
    time_unit
        Of times whose file states none. None takes whole numbers for microseconds.
    time_origin
        Whether a recording keeps its clock, or starts at its first event. ``"auto"`` keeps a clock that starts near 0.
    group
        The place of the events in an HDF5 file that has several.
    decimal, encoding
        The decimal mark and the code page of text that is ambiguous.
    """

    name: str
    kind: Literal["events"] = "events"
    cut_from: Literal["nmnist", "dvs-gesture"] | None = None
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
    classes_from: ClassesFrom | None = None
    group: str | None = None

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
        """Find the set, or download it, or say what stands in for it. Of your own files, say what was understood.

        Parameters
        ----------
        large_downloads
            Whether a whole set of more than 100 MB may be downloaded.

        Returns
        -------
        Source
            The origin, basis and checksum that a run records.
        """
        entry, place, shortfall = self._find(large_downloads)
        summaries.recall(entry)
        basis, command = entry.facts["basis"], f"respike data fetch {self.name}"
        if shortfall:
            substitute = self._named.last_resort if basis == "synthetic" else f"the recordings in {place}"
            notice(
                f"{self._named.title} is not available in full ({shortfall}), so {substitute} stand in and results "
                f"are marked {basis}. To get it: {command}"
            )
        elif basis == "subset" and self.path is None:
            notice(
                f"{place} holds part of {self._named.title}, so results are marked subset. "
                f"To get all of it, move that folder away and run: {command}"
            )
        if self.path is not None or basis == "stand-in":
            notice(summaries.summary(place, entry.facts["understood"]))
        return Source(self.name, entry.facts["origin"], basis, entry.facts["checksum"])

    def load(self) -> EventSet:
        """Read the recordings through the view, or take them from the cache.

        Returns
        -------
        EventSet
            The recordings to train and to test on, with their classes.
        """
        entry = self._find(large_downloads=False).entry

        def split(name: str) -> EventSplit:
            file = entry.folder / f"{name}.events"
            events = np.asarray(np.memmap(file, EVENT, mode="r"))
            return EventSplit(events, entry.array(f"{name}_offsets"), entry.array(f"{name}_labels"), file)

        classes, size = tuple(entry.facts["classes"]), tuple(entry.facts["sensor_size"])
        return EventSet(split("train"), split("test"), classes, size, entry.facts["checksum"])

    def summary(self) -> str:
        """Say what was understood: the files, classes, split, sensor and view, and the share that the view drops."""
        entry, place, _ = self._find(large_downloads=False)
        summaries.recall(entry)
        return summaries.summary(place, entry.facts["understood"])

    def preview(self) -> tuple[Basis, str]:
        """The basis and the place that `locate` would arrive at, without downloading or reading a recording."""
        named = self._named
        if self.tonic:
            return "stand-in", f"Tonic's {self.tonic}, in {self._tonic_folder}"
        if place := self._on_disk() or named.excerpt.on_disk():
            with summaries.collected_remarks(), self._opened(archives.listing(place)) as recordings:
                basis, origin = self._describe(recordings, recordings.sensor or named.sensor)
            return basis, f"{origin}, in {place}"
        if named.excerpt.open_routes(large_downloads=False):
            return "subset", f"Part of {named.credit}, {named.excerpt.megabytes:,} MB, downloaded on first use"
        return "synthetic", f"{named.last_resort.capitalize()}; {named.title} is downloaded only on request"

    def fetch(self) -> None:
        """Download the real set, or raise the reason why not."""
        if self.tonic:
            tonic_sets.splits(self.tonic, self._tonic_folder, may_download=True)
        elif self.cut_from and self.path is None and self.preview()[0] != "paper":
            folder = self._named.published.fetch()
            if self.preview()[0] != "paper" and self._on_disk() == folder:
                raise InputError(f"{folder}: does not hold all of {self._named.title}; move it away and fetch again")

    @property
    def _named(self) -> event_sets.NamedSet:
        """The set that recordings are compared with, to find their basis."""
        return event_sets.BY_NAME[self.cut_from or "nmnist"]

    @property
    def _view(self) -> views.View:
        stop, width = (None if time is None else _microseconds(time) for time in (self.stop, self.bin))
        return views.View(self.crop, self.pool, self.polarity, _microseconds(self.start), stop, width, self.time_origin)

    @property
    def _hints(self) -> event_columns.Hints:
        return event_columns.Hints(
            self.columns, self.time_unit, self.decimal, self.encoding, self._sensor, self.group, self.classes_from
        )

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
        folder = sources.local(self.name)
        if folder is None and self.cut_from is None:
            raise InputError(f"{data_folder() / self.name}: no recordings here; put them there, or set data.path")
        return folder or self._named.published.on_disk()

    def _find(self, large_downloads: bool) -> Found:
        """The best set that can be had: the one asked for, else an excerpt of it, else generated recordings."""
        if self.tonic:
            return Found(self._from_tonic(self.tonic, large_downloads), self._tonic_folder / self.tonic)
        if place := self._on_disk():
            return Found(self._from_files(place), place)
        reasons: list[str] = []
        for published in self._named.published, self._named.excerpt:
            try:
                place = published.obtain(large_downloads)
                return Found(self._from_files(place), place, "; ".join(reasons))
            except Unavailable as reason:
                reasons += {str(reason)} - {"", *reasons}
        return Found(self._generated(), self._named.last_resort, "; ".join(reasons))

    def _key(self, place: object) -> object:
        return self.kind, self.cut_from or "nmnist", place, self.classes, self._view, self._hints, self.test_share

    @contextmanager
    def _opened(self, files: folders.Listing) -> Iterator[Collection]:
        named = self._named
        with event_files.opened(files, self.test_share, self._hints, named.layout) as found:
            recordings = self._selected(found, files.folder)
            is_known = recordings.complete or files.folder == named.excerpt.on_disk()
            is_official = is_known and named.is_named_like_it(recordings)
            yield replace(recordings, sensor=self._sensor or (named.sensor if is_official else found.sensor))

    def _from_files(self, place: Path) -> Entry:
        files = archives.listing(place)

        def build(folder: Path) -> Facts:
            with self._opened(files) as recordings:
                facts = storing.write(folder, recordings, self._view, place)
            basis, origin = self._describe(recordings, facts["sensor"])
            traits = self._named.traits(recordings, facts) if basis == "subset" and self._named.traits else []
            return facts | {"basis": basis, "origin": ", ".join([origin, *traits]) + self._framing(facts)}

        return summaries.decoded(self._key(place), files.stamp, build)

    def _from_tonic(self, name: str, large_downloads: bool) -> Entry:
        place = self._tonic_folder / name
        if large_downloads or not place.is_dir():
            tonic_sets.splits(name, place.parent, may_download=large_downloads and self.path is None)

        def build(folder: Path) -> Facts:
            recordings = self._selected(tonic_sets.collection(name, place.parent, self.test_share), place)
            recordings = replace(recordings, sensor=self._sensor or recordings.sensor)
            facts = storing.write(folder, recordings, self._view, place)
            basis = "paper" if name == self._named.in_tonic and recordings.complete else "stand-in"
            return facts | {"basis": basis, "origin": f"Tonic's {name}, {_counts(recordings)}{self._framing(facts)}"}

        return summaries.decoded(self._key(("tonic", place)), folders.listing(place).stamp, build)

    def _generated(self) -> Entry:
        generated = self._named.generated()

        def build(folder: Path) -> Facts:
            if unknown := set(self.classes or ()) - set(generated.classes):
                raise InputError(f"data.classes: {self.name} has no class '{min(unknown)}'")
            recordings = generated.collection(self.classes or generated.classes, self._view.stop)
            facts = storing.write(folder, recordings, self._view, self.name)
            return facts | {"basis": "synthetic", "origin": f"{generated.origin}, {_counts(recordings)}"}

        return summaries.decoded(self._key(generated.name), generated.stamp, build)

    def _selected(self, found: Collection, where: Path) -> Collection:
        kept = self._of_chosen_classes(found, where)
        return replace(kept, complete=any(map(self._named.has_every_recording, (found, kept))))

    def _of_chosen_classes(self, recordings: Collection, where: Path) -> Collection:
        """Keep `classes`. The user's recordings may have none of a paper's classes, and then all of theirs are kept."""
        if self.classes is None:
            return recordings
        missing = [label for label in self.classes if label not in recordings.classes]
        if len(missing) == len(self.classes) and (self.path or self.tonic):
            summaries.remark(f"{where}: has none of data.classes ({', '.join(missing)}), so all its classes are used")
            return recordings
        if missing:
            raise InputError(f"{where}: has no class '{missing[0]}'; set data.classes to its own, or to null for all")
        train, test = ([s for s in split if s[1] in self.classes] for split in (recordings.train, recordings.test))
        if not test:
            raise InputError(f"{where}: has no test recording of data.classes ({', '.join(self.classes)})")
        if (self.path or self.tonic) and (others := set(recordings.classes) - set(self.classes)):
            summaries.remark(f"{where}: left out {layouts.quoted(others)}, which data.classes does not name")
        return replace(recordings, train=train, test=test, classes=self.classes)

    def _describe(self, recordings: Collection, sensor: Sensor) -> tuple[Basis, str]:
        basis, credit = self._named.basis(recordings, sensor), self._named.credit
        origin = {"paper": f"{credit}, all", "subset": f"Part of {credit},"}.get(basis, "Recordings in class folders,")
        return basis, f"{origin} {_counts(recordings)}"

    def _framing(self, facts: Facts) -> str:
        """How a sensor was fitted to the view, where it is not the paper's own, pixel for pixel."""
        (width, height), pool, (across, down, _) = facts["sensor"], facts["pool"], facts["sensor_size"]
        if (width, height) == self._named.sensor and pool == 1:
            return ""
        pooled = f", pooled {pool} x {pool}" if pool > 1 else ""
        return f", from {width} x {height} pixels{pooled}, as {across} x {down}"


def _microseconds(time: Quantity) -> int:
    return round(float(time / second) * 1e6)


def _counts(recordings: Collection) -> str:
    return f"{len(recordings.train):,} + {len(recordings.test):,} recordings in {len(recordings.classes)} classes"
