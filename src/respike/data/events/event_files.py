"""Recordings in class folders, loose or in archives, each in any format that we read."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from respike.data import archives, folders
from respike.data.events import aedat, event_columns, nmnist
from respike.data.events.event_columns import Hints
from respike.data.events.recording import Collection, Recording, Sensor
from respike.errors import InputError

_AEDAT = (".aedat", ".aedat2", ".aedat3", ".aedat4")
_NUMPY = (".npy", ".npz")
_SUFFIXES = (".bin", *_AEDAT, *_NUMPY, ".csv", ".tsv")

# A publisher's own way to file a set. It takes the share to test on, and gives None for files that are not in it.
Layout = Callable[[archives.Contents, float, Hints], Collection | None]


@contextmanager
def opened(
    files: folders.Listing, test_share: float, hints: Hints, sensor: Sensor | None, layout: Layout | None = None
) -> Iterator[Collection]:
    if layout:
        with archives.opened(files, archives.ZIP + archives.TAR) as contents:
            if recordings := layout(contents, test_share, hints):
                yield recordings
                return
    # Beside other files, a tar archive is more likely a backup than a class.
    only_tars = all(name.lower().endswith(archives.TAR) for name in files.names)
    with archives.opened(files, archives.TAR if only_tars else archives.ZIP) as contents:
        yield _in_class_folders(contents, test_share, hints, sensor)


def _in_class_folders(
    contents: archives.Contents, test_share: float, hints: Hints, sensor: Sensor | None
) -> Collection:
    # Among recordings of another type, a text file is a note.
    commonest = Counter(name[-4:].lower() for name in contents.names).most_common(1)
    suffixes = (*_SUFFIXES, ".txt") if commonest and commonest[0][0] == ".txt" else _SUFFIXES
    if not (names := folders.of_types(contents.folder, contents.names, suffixes)):
        raise InputError(f"{contents.folder}: holds no recordings ({' '.join(_SUFFIXES)} .txt)")

    def read(name: str) -> Recording:
        where = contents.where(name)
        if where.suffix.lower() == ".bin":
            found = nmnist.decode(where, contents.content(name))
        else:
            found = replace(contents.read(name, lambda path: _read(path, hints, sensor)), where=where)
        if not len(found.t):
            raise InputError(f"{where}: holds no events")
        return found

    samples = folders.by_class(contents.folder, names, test_share)
    order = sorted(names, key=contents.position) if any(map(contents.position, names)) else None
    return Collection(samples.train, samples.test, samples.classes, read, order=order)


def _read(path: Path, hints: Hints, sensor: Sensor | None) -> Recording:
    suffix = path.suffix.lower()
    if suffix in _AEDAT:
        return aedat.read(path, sensor)
    return event_columns.read_numpy(path, hints) if suffix in _NUMPY else event_columns.read_text(path, hints)
