"""What was understood of a set. It is kept with the decoded samples, so every run can say it without reading them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import numpy as np

from respike.system.cache import Entry, Facts, cached
from respike.system.console import notice

_READERS = 2  # raise it when a reader understands the same files in another way
_MOST_LISTED = 50

_remarks: ContextVar[list[str] | None] = ContextVar("remarks", default=None)


class Found(NamedTuple):
    """The best set that could be had."""

    entry: Entry
    place: Path | str  # what a message calls it
    shortfall: str = ""  # why it is not the set that was asked for


def remark(text: str) -> None:
    """Tell the user of something that was left out or assumed while files were read."""
    if (remarks := _remarks.get()) is None:
        notice(text)
    elif text not in remarks:
        remarks.append(text)


@contextmanager
def collected_remarks() -> Iterator[list[str]]:
    """Gather remarks in a list, and print none of them."""
    remarks: list[str] = []
    token = _remarks.set(remarks)
    try:
        yield remarks
    finally:
        _remarks.reset(token)


def decoded(key: object, stamp: str, build: Callable[[Path], Facts]) -> Entry:
    """Like `cached`, but the remarks of `build` are kept. They are printed once it has succeeded, and by `recall`."""

    def with_remarks(folder: Path) -> Facts:
        with collected_remarks() as remarks:
            facts = build(folder)
        for text in remarks:
            notice(text)
        return facts | {"remarks": remarks}

    return cached((_READERS, key), stamp, with_remarks)


def recall(entry: Entry) -> None:
    """Print the remarks that were made when the entry was built, unless this process has printed them."""
    for text in entry.facts["remarks"]:
        notice(text)


def summary(where: object, understood: Mapping[str, str]) -> str:
    """A heading, and a line for each topic."""
    lines = (f"  {topic:<9}{text}" for topic, text in understood.items())
    return "\n".join([f"Understood from {where}:", *lines])


def class_counts(classes: Sequence[str], train_labels: np.ndarray, test_labels: np.ndarray, noun: str) -> str:
    """Such as `2 classes, 8 + 2 images to train + test: 'cat' 4 + 1, 'dog' 4 + 1`."""
    if len(classes) == 1:
        remark(f"'{classes[0]}' is the only class, so a network has nothing to tell apart; check data.path")
    train, test = (np.bincount(labels, minlength=len(classes)) for labels in (train_labels, test_labels))
    each = [f"'{name}' {train[index]:,} + {test[index]:,}" for index, name in enumerate(classes)]
    return f"{len(classes)}, with {train.sum():,} + {test.sum():,} {noun} to train + test: {listed(each, _MOST_LISTED)}"


def listed(words: Sequence[str], most: int = 4) -> str:
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")


def share(part: float, whole: float) -> str:
    """A percentage that reads 0% only for nothing, and 100% only for all."""
    percent = 100 * part / whole if whole else 0
    return "under 1%" if 0 < percent < 1 else "over 99%" if 99 < percent < 100 else f"{percent:.0f}%"
