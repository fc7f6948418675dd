"""Accelerometer readings as a network gets them."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Readings:
    """The readings to train on, or those to test on. ``readings[rows]`` selects some.

    Attributes
    ----------
    g
        A row for each reading, with x, y and z in g.
    labels
        For each reading, the index of its class in `AccelerationSet.classes`.
    people
        For each reading, the number of its person, or -1 where that is missing.
    """

    g: np.ndarray
    labels: np.ndarray
    people: np.ndarray

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, rows: np.ndarray | slice) -> "Readings":
        return Readings(self.g[rows], self.labels[rows], self.people[rows])


@dataclass(frozen=True, eq=False)
class AccelerationSet:
    """Labelled readings, as `Accelerations.load` returns them.

    Attributes
    ----------
    train, test
        The readings, in a fixed shuffled order.
    classes
        The names of the classes.
    incomplete_rows
        The number of rows that were left out because an axis or the class was missing.
    """

    train: Readings
    test: Readings
    classes: tuple[str, ...]
    incomplete_rows: int
