"""The user's folder of tables: which of them hold accelerations, and the split, class and person of each."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from respike.data import folders, formats, layouts, vocabulary
from respike.data.accelerations import columns, labelling, logs, units
from respike.data.accelerations.columns import Content, Hints, NoAccelerations, canonical
from respike.data.accelerations.logs import Log
from respike.data.layouts import Place
from respike.data.summaries import remark
from respike.data.vocabulary import ACCELEROMETER, OTHER_SENSOR, mentions
from respike.errors import InputError
from respike.system.console import progress

_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")

# Logger apps write a file or a folder for each sensor.
_SENSOR_OR_CLASS = re.compile(r"orientation|rotation|attitude|compass|magnetic|location|light|pressure|proximity")
_VARIANT = re.compile(r"linear|lin|user|body|uncalibrated|total")


def read(place: Path, files: folders.Listing, hints: Hints) -> Iterator[Log]:
    """The tables of a folder, or the one that `place` is."""
    root = files.folder
    names = _tables(files, hints.files) if place.is_dir() else [_one_table(place)]
    places, split = layouts.placed(root, names, hints.classes_from, self_labelled=True)
    contents = _contents(root, sorted(places, key=lambda each: each.name), hints)
    if hints.check_gravity:
        _check_gravity(root, contents)
    classes = labelling.classes(place, contents, hints.classes_from)
    for (each, content), (labels, source) in zip(contents.items(), classes, strict=True):
        people = content.people or _person(each, labels)
        yield Log(content.g, labels, people, split * each.tests, f"{content.reading}; classes from {source}")


def _one_table(file: Path) -> str:
    if remedy := formats.remedy("accelerations", [file.name]):
        raise InputError(f"{file}: cannot be read as a table{remedy}")
    return file.name


def _tables(files: folders.Listing, pattern: str | None) -> list[str]:
    root = files.folder
    if pattern is not None:
        matches = re.compile(fnmatch.translate(pattern), re.IGNORECASE).match
        if not (names := [name for name in files.names if matches(name) or matches(PurePosixPath(name).name)]):
            raise InputError(f"{root}: has no file that matches data.files={pattern}")
        return names
    texts = sum(name.lower().endswith(".txt") for name in files.names)
    others = sum(name.lower().endswith(_SUFFIXES) for name in files.names) - texts
    suffixes = tuple(suffix for suffix in _SUFFIXES if suffix != ".txt" or texts > others)  # else they are notes
    names = formats.readable("accelerations", root, files.names, suffixes, f"no tables ({' '.join(_SUFFIXES)})")
    kept = _of_one_kind(root, _without_other_sensors(names))
    if not kept:
        raise InputError(f"{root}: its tables are named for other sensors; if they are accelerations, set data.files=*")
    if left := sorted(set(names) - set(kept)):
        remark(f"{root}: left out {len(left):,} table(s) named for other sensors, such as '{left[0]}'; see data.files")
    return kept


def _without_other_sensors(names: list[str]) -> list[str]:
    """A name such as `Rotation.csv` is a sensor's beside `Accelerometer.csv`, and may be a class elsewhere."""
    paths = {name: PurePosixPath(name) for name in names}
    by_sensor = {path.parent for path in paths.values() if mentions(ACCELEROMETER, path.stem)}

    def is_other(path: PurePosixPath) -> bool:
        for part in (path.stem, *reversed(path.parent.parts)):  # the nearest name that speaks of a sensor decides
            if mentions(ACCELEROMETER, part):
                return False
            if mentions(OTHER_SENSOR, part) or (path.parent in by_sensor and mentions(_SENSOR_OR_CLASS, part)):
                return True
        return False

    return [name for name, path in paths.items() if not is_other(path)]


def _of_one_kind(root: Path, names: list[str]) -> list[str]:
    """Of `Accelerometer.csv` and `Linear Acceleration.csv`, the plain one. Both hold the same motion."""
    kinds = defaultdict(list)
    for name in names:
        if mentions(ACCELEROMETER, stem := PurePosixPath(name).stem):
            kinds[" ".join(filter(_VARIANT.fullmatch, vocabulary.words(stem)))].append(name)
    if len(kinds) < 2:
        return names
    if "" not in kinds or any("total" in kind for kind in kinds):  # beside a total, the plain one lacks gravity
        examples = layouts.quoted(PurePosixPath(found[0]).name for found in kinds.values())
        raise InputError(
            f"{root}: has several kinds of acceleration, as in {examples}; set data.files to one's pattern"
        )
    variants = {name for kind, found in kinds.items() if kind for name in found}
    return [name for name in names if name not in variants]


def _contents(root: Path, places: list[Place], hints: Hints) -> dict[Place, Content]:
    """Read each table. One without accelerations is left out if it is plainly of another sort than the rest."""
    contents: dict[Place, Content] = {}
    faults: dict[Place, InputError] = {}
    rows = 0
    with progress("Reading tables") as advance:
        for index, place in enumerate(places):
            try:
                contents[place] = columns.read(root / place.name, hints)
                logs.check_rows(root, rows := rows + len(contents[place].g))
            except InputError as fault:
                if place in contents or not (isinstance(fault, NoAccelerations) or _is_named_as_side_file(place)):
                    raise
                faults[place] = fault.with_traceback(None)  # which would keep the whole table in memory
            advance(index / len(places))
    if faults:
        _leave_out(root, faults, contents)
    return contents


def _leave_out(root: Path, faults: dict[Place, InputError], contents: dict[Place, Content]) -> None:
    """Tell the user of the tables without accelerations, or raise the fault of one that looks like a recording."""
    likeness = {place: getattr(fault, "likeness", 0) for place, fault in faults.items()}
    if not contents:
        raise faults[max(faults, key=likeness.__getitem__)]
    usual = max(content.likeness for content in contents.values())
    in_folders = all(place.folders for place in contents)
    for place, fault in faults.items():
        # Among tables of bare counts, only its place outside the class folders gives a side file away.
        is_outside = not usual and in_folders and not place.folders
        if likeness[place] >= usual and not (is_outside or _is_named_as_side_file(place)):
            raise fault
    first = next(iter(faults))
    cause = str(faults[first]).removeprefix(f"{root / first.name}: ").partition(";")[0]
    remark(f"{root}: left out {len(faults):,} table(s) without accelerations, such as '{first.name}': {cause}")


def _is_named_as_side_file(place: Place) -> bool:
    return vocabulary.side_word(place.stem) not in ("", "imu")  # an IMU's file is a side file of a camera only


def _check_gravity(root: Path, contents: dict[Place, Content]) -> None:
    """Readings without gravity may be a gyroscope's, so they pass only if all files are alike and some show motion."""
    examples = {content.size: place for place, content in reversed(contents.items())}
    without = examples.get("motion") or examples.get("quiet")
    if without is None:
        return
    mean = units.mean_in_words(contents[without].g)
    if "gravity" in examples:
        raise InputError(
            f"{root / without.name}: has a mean of {mean} and no gravity, unlike '{examples['gravity'].name}'; "
            "choose the accelerometer's files with data.files, or set data.check_gravity=false if both are"
        )
    if "motion" not in examples:
        raise InputError(
            f"{root / without.name}: has a mean of {mean}, and shows neither gravity nor motion; "
            "check data.axes and data.unit, or set data.check_gravity=false if it is right"
        )
    remark(f"{root}: the readings show no gravity, so check that they are accelerations from which it was removed")


def _person(place: Place, labels: list[str] | str) -> str:
    """A name such as `subject01` in the path. Else the file's name, or its folder if that name says something else."""
    if person := vocabulary.person_in("/".join([*place.folders, place.stem])):
        return canonical(person)
    others = [folder for folder in map(canonical, place.folders) if folder != labels]
    names_no_person = canonical(vocabulary.classes_in([place.stem])[0]) == labels or mentions(ACCELEROMETER, place.stem)
    return others[0] if others and names_no_person else canonical(place.stem)
