"""Labelled sounds that are read on demand: waveforms, or the spikes of a cochlea."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from respike.data import Basis

SPIKE = np.dtype([("t", "<i4"), ("channel", "<i2")])  # t in microseconds
LONGEST = 60  # seconds in one sound


@dataclass
class Tally:
    """What the files of a set were like, counted while they are read."""

    forms: Counter[str] = field(default_factory=Counter)
    lost: list[float] = field(default_factory=list)  # for each, the share of its power that resampling removed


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
    split: str = "the set's own"  # how they were split, in words
    tally: Tally = field(default_factory=Tally)

    @property
    def origin(self) -> str:
        return f"{self.title}, {len(self.train):,} + {len(self.test):,} sounds in {len(self.classes)} classes"
