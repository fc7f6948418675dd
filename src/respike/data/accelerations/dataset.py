"""Labelled readings of a three-axis accelerometer: MotionSense, the user's tables, or a generated gait."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Le

from respike.data import Basis, Source, folders, sources, summaries
from respike.data.accelerations import accelerometer_files, gait, logs, motionsense, units
from respike.data.accelerations.columns import Hints, Offset, Reference, canonical
from respike.data.accelerations.logs import Log
from respike.data.accelerations.samples import AccelerationSet, Readings
from respike.data.downloads import Unavailable
from respike.data.layouts import ClassesFrom
from respike.data.summaries import Found, share
from respike.errors import InputError, MissingData
from respike.system.cache import Entry, Facts, digest
from respike.system.console import notice
from respike.system.files import data_folder
from respike.system.fingerprint import fingerprint

_GENERATED = "generated-gait"


@dataclass(frozen=True)
class Accelerations:
    """A set of accelerometer readings and the view that a network has of it: the keys of a data config of this kind.

    A column goes by its heading, or by its position from 1.

    Parameters
    ----------
    name
        The set's name. Without `path`, it is looked for in the folder of this name under ``RESPIKE_DATA``.
    path
        Your own table, or a folder of them. It never falls back.
    classes
        The classes to keep, in this order. None keeps all.
    draw
        The number of readings that are drawn, with a fixed seed. None takes all.
    test_share
        The share of each class, or of the people, that is held out where the set has no test split.
    split_by
        With ``"subject"``, nobody is in both splits.
    fold
        Which people a split by subject tests on, counted from 1.
    bits
        The converter has ``2**bits`` levels.
    full_scale
        Its levels span this many g to either side of zero.
    axes
        The columns of x, y and z.
    label
        The column of the class.
    subject
        The column of the person.
    unit
        Of readings whose file states none: ``"g"``, ``"mg"``, ``"m/s2"``, or the counts that make 1 g.
    decimal, encoding, sheet
        The decimal mark, the code page and the workbook's sheet, for a file that is ambiguous.
    classes_from
        What names the classes, if no column does.
    files
        A pattern such as ``"*acc*.csv"``. Only the files whose name or path matches it are read.
    offset
        What the sensor reads at 0 g, in the file's unit: one number, or one for each axis.
    check_gravity
        Whether to refuse readings that look neither like gravity nor like motion without it.
    """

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
    classes_from: ClassesFrom | None = None
    files: str | None = None
    offset: Offset | None = None
    check_gravity: bool = True

    def __post_init__(self) -> None:
        if self.unit is not None and units.in_g(self.unit) is None:
            raise ValueError(f"unit must be g, mg, m/s2 or the counts that make 1 g, not {self.unit!r}")
        if self.label is not None and self.classes_from is not None:
            raise ValueError("label and classes_from both say where the classes are; set one of them")

    def locate(self, large_downloads: bool = False) -> Source:
        """Find the set, or download it, or say what stands in for it. Of your own files, say what was understood.

        Parameters
        ----------
        large_downloads
            Has no effect, because MotionSense is small enough to be downloaded on first use.

        Returns
        -------
        Source
            The origin, basis and checksum that a run records.
        """
        entry, place, shortfall = self._find()
        summaries.recall(entry)
        if shortfall:
            notice(
                f"MotionSense is not available ({shortfall}), so a generated gait stands in and results are marked "
                f"synthetic. To get it: respike data fetch {self.name}"
            )
        view = self._view_facts(entry)
        if self.path is not None or not self._is_published:
            notice(summaries.summary(place, view["understood"]))
        return Source(self.name, entry.facts["origin"], entry.facts["basis"], view["checksum"])

    def load(self) -> AccelerationSet:
        """Read the tables or take them from the cache, and draw and split their readings.

        Returns
        -------
        AccelerationSet
            The readings to train and to test on, in g, with their classes.
        """
        return self._view(self._find().entry)

    def summary(self) -> str:
        """Say what was understood: the columns, unit, classes and split, and the share of rows that is dropped."""
        entry, place, _ = self._find()
        summaries.recall(entry)
        return summaries.summary(place, self._view_facts(entry)["understood"])

    def preview(self) -> tuple[Basis, str]:
        """The basis and the place that `locate` would arrive at, without downloading."""
        place = self._on_disk()
        if place is None and self._is_published and motionsense.PUBLISHED.open_routes(False):
            return "stand-in", f"{motionsense.CREDIT}, downloaded on first use"
        facts = self._find().entry.facts
        return facts["basis"], facts["origin"] + (f", in {place}" if place else "")

    def fetch(self) -> None:
        """Download the real set, or raise the reason why not."""
        if self._is_published and self.path is None:
            self._read(motionsense.PUBLISHED.fetch())

    def levels(self, g: np.ndarray) -> np.ndarray:
        """Convert readings as the network's converter does.

        Parameters
        ----------
        g
            Readings in g, of any shape.

        Returns
        -------
        numpy.ndarray
            The nearest of the levels 0 to ``2**bits - 1``. The outer ones take what lies beyond `full_scale`.
        """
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

    def _find(self) -> Found:
        if place := self._on_disk():
            return Found(self._read(place), place)
        if not self._is_published:
            raise InputError(f"{data_folder() / self.name}: no tables here; put them there, or set data.path")
        try:
            place = motionsense.PUBLISHED.obtain(large_downloads=False)
        except Unavailable as reason:
            stamp = fingerprint(gait.__name__)
            entry = self._stored(_GENERATED, stamp, "A generated gait", "synthetic", gait.generate())
            return Found(entry, "a generated gait", str(reason))
        return Found(self._read(place), place)

    def _read(self, place: Path) -> Entry:
        files = folders.listing(place) if place.is_dir() else folders.one_file(place)
        if motionsense.is_among(files.names):
            title, tables = motionsense.CREDIT, motionsense.read(files)
        else:
            title, tables = "Accelerometer tables", accelerometer_files.read(place, files, self._hints)
        return self._stored(place, files.stamp, title, "stand-in", tables)

    def _stored(self, place: object, stamp: str, title: str, basis: Basis, tables: Iterator[Log]) -> Entry:
        """`tables` is read only if the cache lacks it."""

        def build(folder: Path) -> Facts:
            arrays, facts = logs.gathered(place, tables)
            for name, array in zip(logs.ARRAYS, arrays, strict=True):
                np.save(folder / f"{name}.npy", array)
            origin = f"{title}, {len(arrays[0]):,} readings in {len(facts['classes'])} classes"
            if facts["incomplete_rows"]:
                origin += f", without {facts['incomplete_rows']:,} that lack a value"
            return {"origin": origin, "basis": basis, **facts}

        return summaries.decoded((self.kind, place, self._hints), stamp, build)

    def _view_facts(self, entry: Entry) -> Facts:
        """The checksum and the summary of the view. They are cached, so that planning a run draws no readings."""

        def build(_: Path) -> Facts:
            data = self._view(entry)
            checksum = digest(*vars(data.train).values(), *vars(data.test).values(), data.classes)
            return {"checksum": checksum, "understood": self._understood(entry, data)}

        view = summaries.decoded((self, entry.folder.parent), str(entry.folder), build)
        summaries.recall(view)
        return view.facts

    def _understood(self, entry: Entry, data: AccelerationSet) -> dict[str, str]:
        facts, g = entry.facts, np.concatenate([data.train.g, data.test.g])
        counts = dict(zip(facts["classes"], np.bincount(entry.array("labels")).tolist(), strict=True))
        rows, chosen = sum(counts.values()) + data.incomplete_rows, sum(counts[name] for name in data.classes)
        drawn = min(chosen, self.draw or chosen)
        lost = {
            "without an axis or the class": data.incomplete_rows,
            "of other classes (data.classes)": sum(counts.values()) - chosen,
            "not drawn (data.draw)": chosen - drawn,
            "without a person (data.subject)": drawn - len(g),
        }
        causes = ", ".join(f"{share(count, rows)} {cause}" for cause, count in lost.items() if count)
        if self.split_by == "subject":
            split = f"{len(set(data.train.people))} people train, and {len(set(data.test.people))} others test"
        else:
            split = facts["split"] or folders.held_out(self.test_share)
        clipped = share((abs(g) > self.full_scale).any(axis=1).sum(), len(g))
        return {
            "files": "; ".join([f"{facts['files']:,} with {rows:,} rows", *facts["readings"][:3]]),
            "classes": summaries.class_counts(data.classes, data.train.labels, data.test.labels, "readings"),
            "split": split,
            "sensor": f"a mean of {units.mean_in_words(g)}, and a usual size of {units.usual_size(g):.2f} g",
            "view": f"{2**self.bits} levels within {self.full_scale:g} g of zero, which clip {clipped} of the readings",
            "dropped": f"{share(rows - len(g), rows)} of the rows: {causes}" if causes else "no row",
        }

    def _view(self, entry: Entry) -> AccelerationSet:
        """The chosen classes, a fixed random draw of their readings, and its split."""
        g, labels, people, tests = map(entry.array, logs.ARRAYS)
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
            summaries.remark(f"{where}: has none of data.classes, so all of its classes are kept: {', '.join(found)}")
        classes = tuple(found) if unknown or not wanted else wanted
        if len(classes) < 2:
            raise InputError(
                f"{where}: '{classes[0]}' is the only class; check data.label, data.classes_from and data.classes"
            )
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
