"""N-TIDIGITS18 (Anumula et al. 2018, doi:10.3389/fnins.2018.00023): spoken digits, recorded by a silicon cochlea."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from respike.data import Basis, downloads, folders, sources
from respike.data.audio.sounds import LONGEST, SPIKE, Sounds
from respike.errors import InputError

CREDIT = "N-TIDIGITS18 (Anumula, Neil, Delbruck, Liu)"
CHANNELS = 64
SUFFIXES = (".hdf5", ".h5")

_PUBLISHER = (
    "https://www.dropbox.com/scl/fi/1x4lxt9yyw25sc3tez8oi/n-tidigits.hdf5?e=2&rlkey=w8gi5udvib2zqzosusa5tr3wq&dl=1"
)
_MD5 = "360a2d11e5429555c9197381cf6b58e0"
_SINGLE_DIGITS = (2464, 2486)
_KEY = re.compile(r"(train|test)/(man|woman|boy|girl)-.*")
_MOST_ENTRIES = 10_000_000


@contextmanager
def opened(path: Path, test_share: float) -> Iterator[Sounds]:
    """The recordings of one digit. A key is gender-speaker-take-digits, where `o` is "oh" and `z` is "zero"."""
    import h5py  # slow to import

    try:
        file = h5py.File(path, "r", locking=False)
    except OSError:
        raise InputError(f"{path}: is truncated, or not an HDF5 file") from None

    def column(name: str, kinds: str) -> np.ndarray:
        try:
            found: Any = file.get(name)
            if not isinstance(found, h5py.Dataset) or found.ndim != 1 or (found.size and found.dtype.kind not in kinds):
                raise InputError(f"{path}: has no list '{name}' in the layout of N-TIDIGITS18")
            if found.size > _MOST_ENTRIES:
                raise InputError(f"{path}: '{name}' is above the limit of {_MOST_ENTRIES:,} entries")
            return found[()]
        except OSError:
            raise InputError(f"{path}: is damaged in '{name}'") from None

    def single_digits(split: str) -> list[tuple[str, str]]:
        keys = sorted(bytes(key).decode(errors="replace") for key in column(f"{split}_labels", "SO"))
        return [(f"{split}/{key}", digits) for key in keys if len(digits := key.rpartition("-")[2]) == 1]

    def read(name: str) -> np.ndarray:
        split, _, key = name.partition("/")
        channels, seconds = column(f"{split}_addresses/{key}", "iuf"), column(f"{split}_timestamps/{key}", "iuf")
        return _spikes(f"{path}, {key}", channels, seconds.astype(float))

    with file:
        train, test = single_digits("train"), single_digits("test")
        if not train:
            raise InputError(f"{path}: has no training recording of a single digit")
        samples = folders.arranged(path, train, test, test_share)
        yield Sounds(
            samples.train, samples.test, samples.classes, read, *_described(train, test), CHANNELS, samples.split
        )


def _described(train: list[tuple[str, str]], test: list[tuple[str, str]]) -> tuple[str, Basis]:
    if not all(_KEY.fullmatch(key) for key, _ in train + test):
        return "Spikes in the layout of N-TIDIGITS18", "stand-in"
    return (CREDIT, "paper") if (len(train), len(test)) == _SINGLE_DIGITS else (f"Part of {CREDIT}", "subset")


def _spikes(where: str, channels: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    if len(channels) != len(seconds):
        raise InputError(f"{where}: has {len(channels):,} addresses but {len(seconds):,} timestamps")
    if (wrong := channels[~np.isin(channels, np.arange(CHANNELS))]).size:
        raise InputError(f"{where}: has the address {wrong[0]}, and the channels are 0 to {CHANNELS - 1}")
    if (wrong := seconds[~((seconds >= 0) & (seconds <= LONGEST))]).size:
        raise InputError(f"{where}: has the timestamp {wrong[0]:g}, and times must be from 0 to {LONGEST} seconds")
    spikes = np.empty(len(seconds), SPIKE)
    spikes["t"], spikes["channel"] = np.rint(seconds * 1e6), channels
    return spikes[spikes["t"].argsort(kind="stable")]


def _from_publisher(folder: Path) -> None:
    downloads.download(_PUBLISHER, _MD5, folder / "n-tidigits.hdf5")


PUBLISHED = sources.Published("ntidigits", {"publisher": _from_publisher}, megabytes=200)
