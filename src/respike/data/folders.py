"""The files of a data set, and its samples in a fixed order and split."""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from respike.errors import InputError

MOST_FILES = 2_000_000

_LITTER = ("__macosx", "thumbs.db", "desktop.ini", "__pycache__", "@eadir", "$recycle.bin")


@dataclass(frozen=True)
class Listing:
    folder: Path
    names: list[str]  # relative to the folder, with forward slashes
    stamp: str  # changes when a file is added, removed, renamed or written


@dataclass(frozen=True)
class Samples:
    """For each split, the files with the name of their class, shuffled."""

    train: list[tuple[str, str]]
    test: list[tuple[str, str]]
    classes: tuple[str, ...]
    split: str  # how they were split, in words


def is_litter(name: str) -> bool:
    """Whether an operating system or an editor left this file or folder behind."""
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def given(path: str) -> Path:
    """The user's `data.path`, which must exist."""
    found = Path(path).expanduser().absolute()
    if not path or not found.exists():
        raise InputError(f"data.path: there is no file or folder '{path}'")
    return found


def listing(folder: Path, deep: bool = True) -> Listing:
    """Every file below `folder`. This runs at each start, so it opens none of them."""

    def walk(where: str, prefix: str, above: frozenset[str]) -> Iterator[tuple[str, str]]:
        if (real := os.path.realpath(where)) in above:  # a link back to a parent
            return
        for entry in list(os.scandir(where)):
            if is_litter(entry.name):
                continue
            if entry.is_dir():
                yield from walk(entry.path, f"{prefix}{entry.name}/", above | {real}) if deep else ()
            elif entry.is_file():
                yield prefix + entry.name, stamp(entry.stat())
            elif entry.is_symlink():
                raise InputError(f"{entry.path}: this link leads to no file")

    files = []
    for file in walk(str(folder), "", frozenset()):
        files.append(file)
        if len(files) > MOST_FILES:
            raise InputError(f"{folder}: holds more than {MOST_FILES:,} files, which is the limit for a data set")
    files.sort()
    return Listing(folder, [name for name, _ in files], hashlib.sha256(repr(files).encode()).hexdigest())


def one_file(file: Path) -> Listing:
    return Listing(file.parent, [file.name], stamp(file.stat()))


def stamp(status: os.stat_result) -> str:
    """Changes when a file is written. A copy can keep the size and the time of modification, but not `st_ctime`."""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def in_natural_order(name: str) -> tuple[list[str | int], str]:
    """A sort key that puts '2' before '10'."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"([0-9]+)", name))], name


def shuffled(count: int) -> np.ndarray:
    """A fixed permutation. RandomState, unlike Generator, promises the same stream in every NumPy release."""
    return np.random.RandomState(0).permutation(count)


def hold_out(labels: Sequence[object] | np.ndarray, test_share: float, where: object) -> np.ndarray:
    """Which samples test: the same share of each class, at least one if it has two, and never all of it."""
    classes = np.asarray(labels)
    tests = np.zeros(len(classes), bool)
    for label in np.unique(classes):
        members = np.flatnonzero(classes == label)
        count = min(max(1, round(test_share * len(members))), len(members) - 1)
        tests[members[shuffled(len(members))[:count]]] = True
    if not tests.any():
        raise InputError(f"{where}: has one sample of each class, which leaves none to test on")
    return tests


def held_out(test_share: float) -> str:
    """What `hold_out` does, in words."""
    return f"no test set was found, so {test_share:.0%} of each class are held out at random (data.test_share)"


def arranged(
    folder: Path,
    train: list[tuple[str, str]],
    test: list[tuple[str, str]],
    test_share: float,
    given_split: str = "the set's own",
) -> Samples:
    """Hold out test samples if there are none, and shuffle: a network must not meet one class after another."""
    how = given_split if test else held_out(test_share)
    if not test:
        tests = hold_out([label for _, label in train], test_share, folder)
        train, test = ([train[index] for index in np.flatnonzero(chosen)] for chosen in (~tests, tests))

    classes = {label for _, label in train}
    if unseen := sorted({label for _, label in test} - classes):
        raise InputError(f"{folder}: class '{unseen[0]}' has test samples but no training samples")
    train, test = ([split[index] for index in shuffled(len(split))] for split in (train, test))
    return Samples(train, test, tuple(sorted(classes, key=in_natural_order)), how)
