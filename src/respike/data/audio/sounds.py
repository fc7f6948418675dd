"""Labelled sounds that are read on demand: waveforms, or the spikes of a cochlea."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from respike.data import Basis

SPIKE = np.dtype([("t", "<i4"), ("channel", "<i2")])  # t in microseconds
LONGEST = 60  # seconds in one sound


@dataclass(frozen=True)
class Sounds:
    """Each split lists keys for `read`, with the name of their class."""

    train: list[tuple[str, str]]
    test: list[tuple[str, str]]
    classes: tuple[str, ...]
    read: Callable[[str], np.ndarray]  # a waveform, or SPIKE records in time order
    title: str
    basis: Basis
    channels: int | None = None  # of the cochlea, if the sounds are spikes

    @property
    def origin(self) -> str:
        return f"{self.title}, {len(self.train):,} + {len(self.test):,} sounds in {len(self.classes)} classes"
