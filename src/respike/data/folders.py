"""The files of a data set, and the split and class that their folders give them."""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from respike.errors import InputError
from respike.system.console import notice

MOST_FILES = 2_000_000

_SPLITS = {
    "train": ("train", "training"),
    "test": ("test", "testing", "val", "valid", "validation"),  # in order of preference
}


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


def is_litter(name: str) -> bool:
    """Whether an operating system or an editor left this file or folder behind."""
    return name.startswith((".", "~$")) or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")


def given(path: str) -> Path:
    """The user's `data.path`, which must exist."""
    found = Path(path).expanduser().absolute()
    if not path or not found.exists():
        raise InputError(f"data.path: there is no file or folder '{path}'")
    return found


def listing(folder: Path, deep: bool = True) -> Listing:
    """Every file below `folder`. This runs at each start, so it opens none of them."""

    def walk(where: str, prefix: str, above: frozenset[str]) -> Iterator[tuple[str, int, int]]:
        if (real := os.path.realpath(where)) in above:  # a link back to a parent
            return
        for entry in list(os.scandir(where)):
            if is_litter(entry.name):
                continue
            if entry.is_dir():
                yield from walk(entry.path, f"{prefix}{entry.name}/", above | {real}) if deep else ()
            elif entry.is_file():
                status = entry.stat()
                yield prefix + entry.name, status.st_size, status.st_mtime_ns
            elif entry.is_symlink():
                raise InputError(f"{entry.path}: this link leads to no file")

    files = []
    for file in walk(str(folder), "", frozenset()):
        files.append(file)
        if len(files) > MOST_FILES:
            raise InputError(f"{folder}: holds more than {MOST_FILES:,} files, which is the limit for a data set")
    files.sort()
    return Listing(folder, [name for name, _, _ in files], hashlib.sha256(repr(files).encode()).hexdigest())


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


def of_types(folder: Path, names: Sequence[str], suffixes: tuple[str, ...]) -> list[str]:
    """The names with one of these suffixes. If there are any, say what else there was."""
    chosen = [name for name in names if name.lower().endswith(suffixes)]
    if chosen and (others := sorted(set(names) - set(chosen))):
        notice(f"{folder}: left out {len(others)} file(s) of other types, such as '{others[0]}'")
    return chosen


def by_class(folder: Path, names: Sequence[str], test_share: float) -> Samples:
    """Read the layout `[train|test/]CLASS/FILE`, also inside the wrapping folders that unpacking an archive leaves."""
    tree = _unwrapped([(name, name) for name in names])
    train_folder, test_folder = (_split_folder(tree, split) for split in _SPLITS)

    if train_folder is None:
        if test_folder is not None and "" not in _branches(tree[test_folder]):
            raise InputError(f"{folder}: has a '{test_folder}' folder but no 'train' folder beside it")
        train, test = _labelled(folder, tree), []
    else:
        train = _labelled(folder, _unwrapped(tree[train_folder]))
        test = _labelled(folder, _unwrapped(tree[test_folder])) if test_folder else []
        if others := sorted(set(tree) - {train_folder, test_folder, ""}):
            notice(f"{folder}: left out '{others[0]}', which is neither the training nor the test folder")
    return arranged(folder, train, test, test_share)


def arranged(folder: Path, train: list[tuple[str, str]], test: list[tuple[str, str]], test_share: float) -> Samples:
    """Hold out test samples if there are none, and shuffle: a network must not meet one class after another."""
    if not test:
        tests = hold_out([label for _, label in train], test_share, folder)
        train, test = ([train[index] for index in np.flatnonzero(chosen)] for chosen in (~tests, tests))

    classes = {label for _, label in train}
    if unseen := sorted({label for _, label in test} - classes):
        raise InputError(f"{folder}: class '{unseen[0]}' has test samples but no training samples")
    train, test = ([split[index] for index in shuffled(len(split))] for split in (train, test))
    return Samples(train, test, tuple(sorted(classes, key=in_natural_order)))


_Files = list[tuple[str, str]]  # the rest of a name, and the whole name


def _branches(files: _Files) -> dict[str, _Files]:
    """Group by the first folder of the rest of each name. Files in no folder go under ''."""
    tree = defaultdict(list)
    for rest, name in files:
        first, slash, below = rest.partition("/")
        tree[first if slash else ""].append((below, name))
    return dict(tree)


def _unwrapped(files: _Files) -> dict[str, _Files]:
    """The branches below any folders that only wrap other folders."""
    tree = _branches(files)
    while len(wrappers := tree.keys() - {""}) == 1 and (inner := _branches(tree[wrappers.pop()])).keys() != {""}:
        tree = inner | {"": tree.get("", []) + inner.get("", [])}
    return tree


def _split_folder(tree: dict[str, _Files], split: str) -> str | None:
    """The folder of a split. A class that is merely called 'train' holds no folders and has other classes beside it."""
    for word in _SPLITS[split]:
        for folder, files in tree.items():
            if folder.lower() == word and (any("/" in rest for rest, _ in files) or _only_splits(tree)):
                return folder
    return None


def _only_splits(tree: dict[str, _Files]) -> bool:
    return all(folder.lower() in ("", *_SPLITS["train"], *_SPLITS["test"]) for folder in tree)


def _labelled(folder: Path, tree: dict[str, _Files]) -> list[tuple[str, str]]:
    samples = sorted((name, label) for label, files in tree.items() if label for _, name in files)
    if loose := tree.get(""):
        if not samples:
            raise InputError(f"{folder / loose[0][1]}: is in no class folder; make one folder for each class")
        notice(f"{folder}: left out {len(loose)} file(s) in no class folder, such as '{loose[0][1]}'")
    return samples
