"""The rows of each file of a set, and all of them as arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from respike.data import folders
from respike.data.summaries import remark
from respike.errors import InputError
from respike.system.cache import Facts

MOST_CLASSES = 50
MOST_ROWS = 50_000_000
ARRAYS = ("g", "labels", "people", "tests")


@dataclass(frozen=True, eq=False)
class Log:
    """The rows of one file. A class or a person is given for each row, or once for all."""

    g: np.ndarray  # rows x 3, with NaN where a value is missing
    labels: Sequence[str] | str  # empty where missing
    people: Sequence[str] | str
    split: str = ""  # where the file is test data, in words what makes it so
    reading: str = ""  # how it was understood, for the user


def check_rows(where: object, rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"{where}: is above the limit of {MOST_ROWS:,} rows")


def gathered(where: object, logs: Iterable[Log]) -> tuple[list[np.ndarray], Facts]:
    """The complete rows of all files as the arrays `ARRAYS`, with their classes and what the user should know."""
    classes: dict[str, int] = {"": -1}
    people: dict[str, int] = {"": -1}
    parts, readings, rows, split = [], [], 0, ""
    for log in logs:
        check_rows(where, rows := rows + len(log.g))
        labels, persons = _numbered(log.labels, classes, len(log.g)), _numbered(log.people, people, len(log.g))
        if len(classes) - 1 > MOST_CLASSES:
            raise InputError(f"{where}: has more than {MOST_CLASSES} classes, which is the limit; check data.label")
        whole = np.isfinite(log.g).all(axis=1) & (labels >= 0)
        parts.append([log.g[whole], labels[whole], persons[whole], np.full(whole.sum(), bool(log.split))])
        split = split or log.split
        readings.append(log.reading)
    if not any(len(part[0]) for part in parts):
        raise InputError(f"{where}: holds no row with all three axes and a class")
    g, labels, persons, tests = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    present = set(np.unique(labels).tolist())
    names = sorted((name for name, number in classes.items() if number in present), key=folders.in_natural_order)
    labels = np.array([names.index(name) if name in names else -1 for name in list(classes)[1:]], np.int8)[labels]
    if incomplete := rows - len(g):
        remark(f"{where}: left out {incomplete:,} of {rows:,} rows, which lack an axis or the class")
    facts = {"classes": names, "incomplete_rows": incomplete, "files": len(parts), "split": split}
    return [g, labels, persons, tests], facts | {"readings": list(filter(None, dict.fromkeys(readings)))}


def _numbered(names: Sequence[str] | str, numbers: dict[str, int], rows: int) -> np.ndarray:
    """The number of each row's name. A new name gets the next number."""
    each = [names] if isinstance(names, str) else names
    return np.broadcast_to(np.array([numbers.setdefault(name, len(numbers) - 1) for name in each], np.int32), rows)
