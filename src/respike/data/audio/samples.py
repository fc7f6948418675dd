"""Sounds as a network or its cochlea gets them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class AudioSplit:
    """The sounds to train on, or those to test on. ``split[i]`` is one sound.

    Attributes
    ----------
    values
        All sounds end to end, mapped from the cache: waveforms with a full scale of 1, or spikes with the fields
        ``t``, in microseconds, and ``channel``.
    offsets
        Sound ``i`` is ``values[offsets[i] : offsets[i + 1]]``.
    labels
        For each sound, the index of its class in `AudioSet.classes`.
    """

    values: np.ndarray
    offsets: np.ndarray
    labels: np.ndarray

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: int) -> np.ndarray:
        first, last = self.offsets[range(len(self))[index] :][:2]
        return self.values[first:last]

    def __iter__(self) -> Iterator[np.ndarray]:
        return (self[index] for index in range(len(self)))


@dataclass(frozen=True, eq=False)
class AudioSet:
    """Labelled sounds, as `Audio.load` returns them.

    Attributes
    ----------
    train, test
        The sounds, in a fixed order that mixes the classes.
    classes
        The names of the classes.
    rate
        The sampling rate of waveforms, in hertz.
    channels
        The number of the cochlea's channels if the sounds are spikes, and None if they are waveforms.
    checksum
        Of the samples, whatever their folder.
    """

    train: AudioSplit
    test: AudioSplit
    classes: tuple[str, ...]
    rate: int
    channels: int | None
    checksum: str


def joined(sounds: Iterable[np.ndarray], labels: np.ndarray) -> AudioSplit:
    parts = list(sounds)
    return AudioSplit(np.concatenate(parts), np.cumsum([0, *map(len, parts)]), labels)
