"""Recordings in class folders, loose or in archives, each in any format that we read."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from respike.data import archives, folders, formats, layouts
from respike.data.events import aedat, event_columns, hdf5, nmnist, prophesee
from respike.data.events.event_columns import Hints
from respike.data.events.recording import Collection, Recording
from respike.data.summaries import remark
from respike.errors import InputError

_AEDAT = (".aedat", ".aedat2", ".aedat3", ".aedat4")
_NUMPY = (".npy", ".npz")
_HDF5 = (".h5", ".hdf5")
_SUFFIXES = (".bin", *_AEDAT, ".dat", ".raw", *_HDF5, *_NUMPY, ".csv", ".tsv")

# A publisher's own way to file a set. It takes the share to test on, and gives None for files that are not in it.
Layout = Callable[[archives.Contents, float, Hints], Collection | None]


@contextmanager
def opened(files: folders.Listing, test_share: float, hints: Hints, layout: Layout | None) -> Iterator[Collection]:
    if layout:
        with archives.opened(files, archives.ZIP + archives.TAR) as contents:
            if recordings := layout(contents, test_share, hints):
                yield recordings
                return
    # Beside other files, a tar archive is more likely a backup than a class.
    only_tars = all(name.lower().endswith(archives.TAR) for name in files.names)
    with archives.opened(files, archives.TAR if only_tars else archives.ZIP) as contents:
        yield _in_class_folders(contents, test_share, hints)


def _in_class_folders(contents: archives.Contents, test_share: float, hints: Hints) -> Collection:
    # Among recordings of another type, a text file is a note.
    commonest = Counter(name[-4:].lower() for name in contents.names).most_common(1)
    suffixes = (*_SUFFIXES, ".txt") if commonest and commonest[0][0] == ".txt" else _SUFFIXES
    lacking = f"no recordings ({' '.join(_SUFFIXES)} .txt)"
    names = formats.readable("events", contents.folder, contents.names, suffixes, lacking)

    def read(name: str) -> Recording:
        where = contents.where(name)
        if where.suffix.lower() == ".bin":
            found = nmnist.decode(where, contents.content(name))
        else:
            found = replace(contents.read(name, lambda path: _read(path, hints)), where=where)
        if not len(found.t):
            raise InputError(f"{where}: holds no events")
        return found

    samples = layouts.by_class(contents.folder, names, test_share, hints.classes_from)
    stems = Counter(name.rpartition(".")[0] for name, _ in samples.train + samples.test)
    if twins := sorted(stem for stem, count in stems.items() if count > 1):
        remark(
            f"{contents.folder}: {len(twins):,} name(s) such as '{twins[0]}' are there in several formats. Each file "
            "counts as a recording of its own, so remove copies, or the test set may hold what was trained on"
        )
    order = sorted(names, key=contents.position) if any(map(contents.position, names)) else None
    return Collection.of(samples, read, order=order)


def _read(path: Path, hints: Hints) -> Recording:
    suffix = path.suffix.lower()
    if suffix == ".dat":  # jAER, Prophesee and writers of text all use it
        with path.open("rb") as file:
            start = file.read(1 << 16)
        if prophesee.is_dat(start):
            return prophesee.read_dat(path)
        if start.startswith(b"#!AER-DAT"):
            return aedat.read(path, hints.sensor)
        if b"\0\0" in start:
            raise InputError(f"{path}: is neither Prophesee DAT, nor AEDAT 2.0 or later, nor text; export it as CSV")
    if suffix in _AEDAT:
        return aedat.read(path, hints.sensor)
    if suffix == ".raw":
        return prophesee.read_raw(path)
    if suffix in _HDF5:
        return hdf5.read(path, hints)
    return event_columns.read_numpy(path, hints) if suffix in _NUMPY else event_columns.read_text(path, hints)
