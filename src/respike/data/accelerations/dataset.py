"""Labelled readings of a three-axis accelerometer: MotionSense, the user's tables, or a generated gait."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Le

from respike.data import Basis, Source, folders, sources
from respike.data.accelerations import accelerometer_files, gait, motionsense
from respike.data.accelerations.accelerometer_files import (
    MOST_CLASSES,
    SUFFIXES,
    Hints,
    Log,
    Reference,
    canonical,
    in_g,
)
from respike.errors import InputError, MissingData
from respike.system.cache import Entry, Facts, cached, digest
from respike.system.console import notice, progress
from respike.system.files import data_folder

MOST_ROWS = 50_000_000

_GENERATED = "generated-gait"
_ARRAYS = ("g", "labels", "people", "tests")


@dataclass(frozen=True, eq=False)
class Readings:
    g: np.ndarray  # samples x 3, in units of gravity
    labels: np.ndarray  # indices of `AccelerationSet.classes`
    people: np.ndarray  # a number for each; -1 where it is missing

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, rows: np.ndarray | slice) -> "Readings":
        return Readings(self.g[rows], self.labels[rows], self.people[rows])


@dataclass(frozen=True, eq=False)
class AccelerationSet:
    train: Readings  # shuffled
    test: Readings
    classes: tuple[str, ...]
    incomplete_rows: int  # left out of the files because an axis or the class was missing


@dataclass(frozen=True)
class Accelerations:
    """The keys of a data config of the kind `accelerations`."""

    name: str
    kind: Literal["accelerations"] = "accelerations"
    path: str | None = None
    classes: tuple[str, ...] | None = None
    draw: Annotated[int, Ge(4)] | None = None
    test_share: Annotated[float, Gt(0), Le(0.9)] = 0.2
    split_by: Literal["sample", "subject"] = "sample"
    fold: Annotated[int, Ge(1)] = 1
    bits: Annotated[int, Ge(1), Le(8)] = 4
    full_scale: Annotated[float, Gt(0)] = 2.0
    axes: tuple[Reference, Reference, Reference] | None = None
    label: Reference | None = None
    subject: Reference | None = None
    unit: Annotated[float, Gt(0)] | str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.unit is not None and in_g(self.unit) is None:
            raise ValueError(f"unit must be g, mg, m/s2 or the counts that make 1 g, not {self.unit!r}")

    def locate(self, large_downloads: bool = False) -> Source:
        """Find the set, or download it, or say what stands in for it."""
        entry, shortfall = self._find()
        if shortfall:
            notice(
                f"MotionSense is not available ({shortfall}), so a generated gait stands in and results are marked "
                f"synthetic. To get it: respike data fetch {self.name}"
            )
        for remark in entry.facts["remarks"]:
            notice(remark)
        data = self._view(entry)
        checksum = digest(*vars(data.train).values(), *vars(data.test).values(), data.classes)
        return Source(self.name, entry.facts["origin"], entry.facts["basis"], checksum)

    def load(self) -> AccelerationSet:
        return self._view(self._find()[0])

    def preview(self) -> tuple[Basis, str]:
        """The basis and the place that `locate` would arrive at, without downloading."""
        place = self._on_disk()
        if place is None and self._is_published and motionsense.PUBLISHED.open_routes(False):
            return "stand-in", f"{motionsense.CREDIT}, downloaded on first use"
        facts = self._find()[0].facts
        return facts["basis"], facts["origin"] + (f", in {place}" if place else "")

    def fetch(self) -> None:
        """Download the real set, or raise the reason why not."""
        if self._is_published and self.path is None:
            self._read(motionsense.PUBLISHED.fetch())

    def levels(self, g: np.ndarray) -> np.ndarray:
        """What a converter makes of readings: the nearest of 2**bits levels. The outer ones take what lies beyond."""
        return np.clip(np.floor((g / self.full_scale + 1) * 2 ** (self.bits - 1)), 0, 2**self.bits - 1).astype(np.uint8)

    def quantised(self, g: np.ndarray) -> np.ndarray:
        """The middle of each reading's level, in g."""
        return ((self.levels(g) + 0.5) / 2 ** (self.bits - 1) - 1) * self.full_scale

    @property
    def _is_published(self) -> bool:
        return self.name == motionsense.PUBLISHED.name

    @property
    def _hints(self) -> Hints:
        return Hints(**{field.name: getattr(self, field.name) for field in fields(Hints)})

    def _on_disk(self) -> Path | None:
        if self.path is not None:
            return folders.given(self.path)
        return motionsense.PUBLISHED.on_disk() if self._is_published else sources.local(self.name)

    def _find(self) -> tuple[Entry, str | None]:
        """The best set that can be had, and why it is not the one asked for."""
        if place := self._on_disk():
            return self._read(place), None
        if not self._is_published:
            raise InputError(f"{data_folder() / self.name}: no tables here; put them there, or set data.path")
        try:
            return self._read(motionsense.PUBLISHED.obtain(large_downloads=False)), None
        except sources.Unavailable as reason:
            return self._stored(_GENERATED, "", "A generated gait", "synthetic", gait.generate()), str(reason)

    def _read(self, place: Path) -> Entry:
        if place.is_dir():
            files = folders.listing(place)
        else:
            status = place.stat()
            files = folders.Listing(place.parent, [place.name], f"{status.st_size} {status.st_mtime_ns}")
        if motionsense.is_among(files.names):
            title, logs = motionsense.CREDIT, motionsense.read(files)
        else:
            title, logs = "Accelerometer tables", self._tables(files, any_type=not place.is_dir())
        return self._stored(place, files.stamp, title, "stand-in", logs)

    def _tables(self, files: folders.Listing, any_type: bool) -> Iterator[Log]:
        texts = sum(name.lower().endswith(".txt") for name in files.names)
        others = sum(name.lower().endswith(SUFFIXES) for name in files.names) - texts
        suffixes = tuple(suffix for suffix in SUFFIXES if suffix != ".txt" or texts > others)  # else they are notes
        names = files.names if any_type else folders.of_types(files.folder, files.names, suffixes)
        if not names:
            raise InputError(f"{files.folder}: holds no tables ({' '.join(SUFFIXES)})")
        with progress("Reading tables") as advance:
            for index, (name, place) in enumerate(zip(names, accelerometer_files.places(names), strict=True)):
                yield accelerometer_files.read(files.folder / name, place, self._hints)
                advance(index / len(names))

    def _stored(self, place: object, stamp: str, title: str, basis: Basis, logs: Iterator[Log]) -> Entry:
        """`logs` is read only if the cache lacks it."""

        def build(folder: Path) -> Facts:
            arrays, facts = _gathered(place, logs)
            for name, array in zip(_ARRAYS, arrays, strict=True):
                np.save(folder / f"{name}.npy", array)
            origin = f"{title}, {len(arrays[0]):,} readings in {len(facts['classes'])} classes"
            if facts["incomplete_rows"]:
                origin += f", without {facts['incomplete_rows']:,} that lack a value"
            return {"origin": origin, "basis": basis, **facts}

        return cached((self.kind, place, self._hints), stamp, build)

    def _view(self, entry: Entry) -> AccelerationSet:
        """The chosen classes, a fixed random draw of their readings, and its split."""
        g, labels, people, tests = map(entry.array, _ARRAYS)
        found, where = entry.facts["classes"], self.path or self.name
        classes = self._chosen(found, where)
        labels = np.array([classes.index(name) if name in classes else -1 for name in found])[labels]
        rows = np.flatnonzero(labels >= 0)
        rows = rows[folders.shuffled(len(rows))[: self.draw]]
        drawn, tests = Readings(g[rows], labels[rows], people[rows]), tests[rows]
        if self.split_by == "subject":
            drawn = drawn[drawn.people >= 0]
            tests = self._held_out_people(drawn, where)
        elif not tests.any():
            tests = folders.hold_out(drawn.labels, self.test_share, where)
        for absent in sorted(set(range(len(classes))) - set(drawn.labels[~tests].tolist())):
            error = MissingData if self.split_by == "subject" else InputError
            raise error(f"{where}: class '{classes[absent]}' has no readings left to train on; see data.classes")
        return AccelerationSet(drawn[~tests], drawn[tests], classes, entry.facts["incomplete_rows"])

    def _chosen(self, found: Sequence[str], where: str) -> tuple[str, ...]:
        wanted = tuple(dict.fromkeys(map(canonical, self.classes or ())))
        unknown = [name for name in wanted if name not in found]
        if 0 < len(unknown) < len(wanted):
            raise InputError(f"{where}: has no class '{unknown[0]}'; data.classes may name {', '.join(found)}")
        if unknown:
            notice(f"{where}: has none of data.classes, so all of its classes are kept: {', '.join(found)}")
        classes = tuple(found) if unknown or not wanted else wanted
        if len(classes) < 2:
            raise InputError(f"{where}: '{classes[0]}' is the only class; check data.label and data.classes")
        return classes

    def _held_out_people(self, drawn: Readings, where: str) -> np.ndarray:
        """Each fold tests on the next `test_share` of the people. Where each has one class, it is of each class."""
        pairs = np.unique(np.column_stack([drawn.people, drawn.labels]), axis=0)
        everyone = np.unique(drawn.people)
        groups = [everyone]
        if len(pairs) == len(everyone):
            groups = [pairs[pairs[:, 1] == label, 0] for label in np.unique(drawn.labels)]
        held: list[int] = []
        for group in groups:
            count = min(max(1, round(self.test_share * len(group))), len(group) - 1)
            held += np.roll(group[folders.shuffled(len(group))], (1 - self.fold) * count)[:count].tolist()
        if not held:
            raise MissingData(f"{where}: a split by subject needs several people; set data.subject to their column")
        return np.isin(drawn.people, held)


def _gathered(where: object, logs: Iterable[Log]) -> tuple[list[np.ndarray], Facts]:
    """The complete rows of all files as the arrays `_ARRAYS`, with their classes and what the user should know."""
    classes: dict[str, int] = {"": -1}
    people: dict[str, int] = {"": -1}
    parts, readings, rows = [], [], 0
    for log in logs:
        if (rows := rows + len(log.g)) > MOST_ROWS:
            raise InputError(f"{where}: is above the limit of {MOST_ROWS:,} rows")
        labels, persons = _numbered(log.labels, classes, len(log.g)), _numbered(log.people, people, len(log.g))
        if len(classes) - 1 > MOST_CLASSES:
            raise InputError(f"{where}: has more than {MOST_CLASSES} classes, which is the limit; check data.label")
        whole = np.isfinite(log.g).all(axis=1) & (labels >= 0)
        parts.append([log.g[whole], labels[whole], persons[whole], np.full(whole.sum(), log.tests)])
        readings.append(log.reading)
    if not any(len(part[0]) for part in parts):
        raise InputError(f"{where}: holds no row with all three axes and a class")
    g, labels, persons, tests = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    present = set(np.unique(labels).tolist())
    names = sorted((name for name, number in classes.items() if number in present), key=folders.in_natural_order)
    labels = np.array([names.index(name) if name in names else -1 for name in list(classes)[1:]], np.int8)[labels]
    remarks = [f"{where}: {reading}" for reading in list(dict.fromkeys(readings))[:5] if reading]
    if remarks:
        sizes = ", ".join(f"{count:,} of '{name}'" for name, count in zip(names, np.bincount(labels), strict=True))
        remarks.append(f"{where}: {sizes}")
    if incomplete := rows - len(g):
        remarks.append(f"{where}: left out {incomplete:,} of {rows:,} rows, which lack an axis or the class")
    return [g, labels, persons, tests], {"classes": names, "incomplete_rows": incomplete, "remarks": remarks}


def _numbered(names: Sequence[str] | str, numbers: dict[str, int], rows: int) -> np.ndarray:
    """The number of each row's name. A new name gets the next number."""
    each = [names] if isinstance(names, str) else names
    return np.broadcast_to(np.array([numbers.setdefault(name, len(numbers) - 1) for name in each], np.int32), rows)
