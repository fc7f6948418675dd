"""Recordings in class folders, loose or in zip archives, each in any format that we read."""

import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from respike.data import aedat, event_columns, folders, nmnist
from respike.data.event_columns import Hints
from respike.data.recording import Collection, Recording, Sensor
from respike.errors import InputError

_AEDAT = (".aedat", ".aedat2", ".aedat3", ".aedat4")
_NUMPY = (".npy", ".npz")
_SUFFIXES = (".bin", *_AEDAT, *_NUMPY, ".csv", ".tsv")
_MOST_BYTES = 2 << 30


def listing(place: Path) -> folders.Listing:
    """The files of a folder, or the one archive that `place` is."""
    if place.is_dir():
        return folders.listing(place)
    if place.suffix.lower() != ".zip":
        raise InputError(f"{place}: is one file; data.path takes a folder, or a zip archive, of class folders")
    status = place.stat()
    return folders.Listing(place.parent, [place.name], repr((status.st_size, status.st_mtime_ns)))


@contextmanager
def opened(files: folders.Listing, test_share: float, hints: Hints, sensor: Sensor | None) -> Iterator[Collection]:
    with ExitStack() as archives:
        members = dict(_members(files, archives))
        names = [name for name in files.names if not name.lower().endswith(".zip")] + list(members)
        # Among recordings of another type, a text file is a note.
        commonest = Counter(name[-4:].lower() for name in names).most_common(1)
        suffixes = (*_SUFFIXES, ".txt") if commonest and commonest[0][0] == ".txt" else _SUFFIXES
        if not (names := folders.of_types(files.folder, names, suffixes)):
            raise InputError(f"{files.folder}: holds no recordings ({' '.join(_SUFFIXES)} .txt)")

        def read(name: str) -> Recording:
            found = (
                _read_member(*members[name], hints, sensor)
                if name in members
                else _read(files.folder / name, hints, sensor)
            )
            if not len(found.t):
                raise InputError(f"{found.where}: holds no events")
            return found

        samples = folders.by_class(files.folder, names, test_share)
        yield Collection(samples.train, samples.test, samples.classes, read)


def _members(files: folders.Listing, archives: ExitStack) -> Iterator[tuple[str, tuple[zipfile.ZipFile, str]]]:
    """An archive counts as a folder of its own name, unless it has been unpacked into one."""
    for name in files.names:
        folder = f"{name[:-4]}/"
        if not name.lower().endswith(".zip") or any(other.lower().startswith(folder.lower()) for other in files.names):
            continue
        try:
            archive = archives.enter_context(zipfile.ZipFile(files.folder / name))
        except zipfile.BadZipFile:
            raise InputError(f"{files.folder / name}: is truncated, or not a zip archive") from None
        for member in archive.namelist():
            if not member.endswith("/") and not any(map(folders.is_litter, member.split("/"))):
                yield folder + member, (archive, member)


def _check_size(where: Path, size: int) -> None:
    if size == 0:
        raise InputError(f"{where}: is empty")
    if size > _MOST_BYTES:
        raise InputError(f"{where}: is above the limit of {_MOST_BYTES >> 30} GiB for one recording")


def _read(path: Path, hints: Hints, sensor: Sensor | None) -> Recording:
    _check_size(path, path.stat().st_size)
    suffix = path.suffix.lower()
    if suffix == ".bin":
        return nmnist.decode(path, path.read_bytes())
    if suffix in _AEDAT:
        return aedat.read(path, sensor)
    return event_columns.read_numpy(path, hints) if suffix in _NUMPY else event_columns.read_text(path, hints)


def _read_member(archive: zipfile.ZipFile, member: str, hints: Hints, sensor: Sensor | None) -> Recording:
    where = Path(f"{archive.filename}/{member}")
    _check_size(where, archive.getinfo(member).file_size)
    try:
        content = archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(
            f"{where}: cannot be unpacked; the archive is damaged, encrypted or oddly compressed"
        ) from None
    if where.suffix.lower() == ".bin":
        return nmnist.decode(where, content)
    with tempfile.TemporaryDirectory() as scratch:  # the other readers want a file
        copy = Path(scratch, f"recording{where.suffix}")
        copy.write_bytes(content)
        try:
            return replace(_read(copy, hints, sensor), where=where)
        except InputError as error:
            raise InputError(str(error).replace(str(copy), str(where))) from None
