"""N-MNIST (Orchard et al. 2015, doi:10.3389/fnins.2015.00437): its binary format, its download, and how to know it."""

import re
import shutil
from collections import Counter
from pathlib import Path

import numpy as np

from respike.data import downloads, sources
from respike.data.events.recording import Collection, Recording
from respike.errors import InputError
from respike.system.cache import Facts

CREDIT = "N-MNIST (Orchard, Jayawant, Cohen, Thakor)"
SENSOR = (34, 34)

_PUBLISHER = "https://data.mendeley.com/public-files/datasets/468j46mzdv/files"
_ZIPS = {  # id and MD5
    "train.zip": ("39c25547-014b-4137-a934-9d29fa53c7a0", "20959b8e626244a1b502305a9e6e2031"),
    "test.zip": ("05a4d654-7e03-4c15-bdfa-9bb2bcbea494", "69ca8762b2fe404d9b9bad1103e97832"),
}
_RECORDINGS_OF_EACH_DIGIT = (
    (5923, 6742, 5958, 6131, 5842, 5421, 5918, 6265, 5851, 5949),
    (980, 1135, 1032, 1010, 982, 892, 958, 1028, 974, 1009),
)
_FILE_NAME = re.compile(r"(.*/)?[0-9]/[0-9]{5}\.bin")
_OVERFLOW_ROW = 240
_SACCADES = 300_000  # microseconds in a whole recording, within a few percent


def decode(where: Path, content: bytes) -> Recording:
    """Five bytes for each event: x, y, a bit of polarity and 23 bits of big-endian microseconds."""
    if len(content) % 5:
        raise InputError(f"{where}: is truncated, or not N-MNIST binary: {len(content):,} bytes are no multiple of 5")
    rows = np.frombuffer(content, np.dtype([("x", "u1"), ("y", "u1"), ("rest", "u1", 3)]))
    high, middle, low = rows["rest"].T.astype(np.int64)
    x, y, t = rows["x"].astype(np.int64), rows["y"].astype(np.int64), (high & 0x7F) << 16 | middle << 8 | low
    if (overflows := y == _OVERFLOW_ROW).any():  # no event: it adds 2^13 microseconds to the later ones
        t += np.cumsum(overflows) << 13
    recording = Recording(where, x, y, t, high >> 7, starts_at_zero=True, form="N-MNIST binary")
    return recording.take(~overflows) if overflows.any() else recording


def is_named_like_it(recordings: Collection) -> bool:
    return all(_FILE_NAME.fullmatch(name) for name, _ in recordings.train + recordings.test)


def has_every_recording(recordings: Collection) -> bool:
    """Whether each of these classes has as many recordings in each split as the published set."""
    return all(
        Counter(label for _, label in split)
        == {str(n): count for n, count in enumerate(counts) if str(n) in recordings.classes}
        for split, counts in zip((recordings.train, recordings.test), _RECORDINGS_OF_EACH_DIGIT, strict=True)
    )


def traits(recordings: Collection, facts: Facts) -> list[str]:
    """How a part of the set differs from the published one, as far as its files tell.

    A file has the number of its digit within its official split. Filtering and rounded times leave no sure trace.
    """
    names = [name for name, _ in recordings.train + recordings.test]
    found = []
    if all(re.search(r"(?i)\btest/[0-9]/", name) for name in names):
        found.append("both splits cut from the official test set")
    elif max(int(Path(name).stem) for name, _ in recordings.test) > sum(_RECORDINGS_OF_EACH_DIGIT[1]):
        found.append("both splits cut from the official training set")
    if facts["only_on"]:
        found.append("stored with ON events only")
    if facts["longest"] < 0.9 * _SACCADES:
        found.append(f"stored up to {round(facts['longest'], -4) // 1000} ms only")
    return found


def _download(folder: Path, *names: str) -> None:
    files = {name: (f"{_PUBLISHER}/{_ZIPS[name][0]}/file_downloaded", _ZIPS[name][1]) for name in names}
    downloads.download_all(files, folder)


def _from_publisher(folder: Path) -> None:
    if (earlier := TEST_ARCHIVE.on_disk()) and (earlier / "test.zip").is_file():
        shutil.copyfile(earlier / "test.zip", folder / "test.zip")  # it is checked like a download
    _download(folder, *_ZIPS)


PUBLISHED = sources.Published("nmnist", {"publisher": _from_publisher}, megabytes=1200)
TEST_ARCHIVE = sources.Published(
    "nmnist-test", {"publisher": lambda folder: _download(folder, "test.zip")}, megabytes=170, unasked=True
)
