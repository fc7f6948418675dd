"""The files of a data set, with each archive read as a folder of its own name. No archive is unpacked as a whole."""

import functools
import gzip
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from respike.data import folders
from respike.errors import InputError
from respike.system.cache import Facts, cached
from respike.system.console import progress

T = TypeVar("T")

ZIP = (".zip",)
TAR = (".tar.gz", ".tgz", ".tar")

_MOST_BYTES = 2 << 30
# A tar archive can only be read from its start, so its index keeps the small files, such as lists of labels.
_SMALL_BYTES = 4096
_MOST_SMALL_FILES = 2000


@dataclass(frozen=True)
class _Member:
    where: Path
    size: int
    content: Callable[[], bytes]
    position: int = 0  # in a tar archive


@dataclass(frozen=True)
class Contents:
    folder: Path
    names: list[str]  # the loose files first
    _members: dict[str, _Member]

    def where(self, name: str) -> Path:
        """What a message calls the file."""
        return self._members[name].where if name in self._members else self.folder / name

    def position(self, name: str) -> int:
        """Files that are read in this order cost one pass over each archive."""
        return self._members[name].position if name in self._members else 0

    def content(self, name: str) -> bytes:
        member = self._members.get(name)
        self._check_size(name)
        try:
            return member.content() if member else self.where(name).read_bytes()
        except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError):
            raise InputError(
                f"{self.where(name)}: cannot be unpacked; the archive is damaged, encrypted or oddly compressed"
            ) from None

    def read(self, name: str, reader: Callable[[Path], T]) -> T:
        """Hand a file to a reader that wants it on disk."""
        where = self.where(name)
        if name not in self._members:
            self._check_size(name)
            return reader(where)
        with tempfile.TemporaryDirectory() as scratch:
            copy = Path(scratch, f"member{where.suffix}")
            copy.write_bytes(self.content(name))
            try:
                return reader(copy)
            except InputError as error:
                raise InputError(str(error).replace(str(copy), str(where))) from None

    def _check_size(self, name: str) -> None:
        size = self._members[name].size if name in self._members else self.where(name).stat().st_size
        if size == 0:
            raise InputError(f"{self.where(name)}: is empty")
        if size > _MOST_BYTES:
            raise InputError(f"{self.where(name)}: is above the limit of {_MOST_BYTES >> 30} GiB for one recording")


def listing(place: Path) -> folders.Listing:
    """The files of a folder, or the one archive that `place` is."""
    if place.is_dir():
        return folders.listing(place)
    if not place.name.lower().endswith(ZIP + TAR):
        raise InputError(
            f"{place}: is one file; data.path takes a folder, or a zip or tar archive, of class folders "
            "with one recording in each file"
        )
    return folders.one_file(place)


@contextmanager
def opened(files: folders.Listing, suffixes: tuple[str, ...]) -> Iterator[Contents]:
    """Look into the archives with these suffixes, unless they have been unpacked into a folder of their name."""
    with ExitStack() as stack:
        loose, members = [], {}
        for name in files.names:
            if not name.lower().endswith(suffixes):
                loose.append(name)
                continue
            folder = re.sub(r"(\.tar\.gz|\.\w+)$", "/", name, flags=re.IGNORECASE)
            if any(other.lower().startswith(folder.lower()) for other in files.names):
                continue
            members_of = _in_zip if name.lower().endswith(ZIP) else _in_tar
            for inner, member in members_of(files.folder / name, stack):
                if not any(map(folders.is_litter, inner.split("/"))):
                    members[folder + inner] = member
        yield Contents(files.folder, loose + list(members), members)


def _in_zip(path: Path, stack: ExitStack) -> Iterator[tuple[str, _Member]]:
    try:
        archive = stack.enter_context(zipfile.ZipFile(path))
    except zipfile.BadZipFile:
        raise InputError(f"{path}: is truncated, or not a zip archive") from None
    for entry in archive.infolist():
        if not entry.is_dir():
            content = functools.partial(archive.read, entry)
            yield entry.filename, _Member(Path(f"{path}/{entry.filename}"), entry.file_size, content)


def _in_tar(path: Path, stack: ExitStack) -> Iterator[tuple[str, _Member]]:
    index = cached(("tar", path), folders.stamp(path.stat()), lambda _: _index(path)).facts
    file = stack.enter_context(path.open("rb"))
    stream = gzip.GzipFile(fileobj=file) if index["gzipped"] else file

    def content(name: str, position: int, size: int) -> bytes:
        if name in index["small"]:
            return index["small"][name].encode("latin1")
        stream.seek(position)
        return stream.read(size)

    for name, (position, size) in index["files"].items():
        yield name, _Member(Path(f"{path}/{name}"), size, functools.partial(content, name, position, size), position)


def _index(path: Path) -> Facts:
    """Where each file of a tar archive lies. Browsers take the gzip off some downloads, so the name tells nothing."""
    files: dict[str, tuple[int, int]] = {}
    small: dict[str, str] = {}
    with path.open("rb") as file, progress(f"Listing {path.name}") as advance:
        gzipped, length = file.peek(2)[:2] == b"\x1f\x8b", path.stat().st_size
        stream = gzip.GzipFile(fileobj=file) if gzipped else file
        try:
            with tarfile.open(fileobj=stream, mode="r:") as archive:
                for count, entry in enumerate(archive):
                    advance(file.tell() / length)
                    if count == folders.MOST_FILES:
                        raise InputError(f"{path}: holds more than {count:,} files, which is the limit for a data set")
                    if entry.isfile():
                        name = entry.name.removeprefix("./")
                        files[name] = entry.offset_data, entry.size
                        if entry.size <= _SMALL_BYTES and len(small) < _MOST_SMALL_FILES:
                            small[name] = stream.read(entry.size).decode("latin1")
            # tarfile takes a cut between two files for the end. A whole archive closes with a second block of zeros.
            whole = stream.read(tarfile.BLOCKSIZE) == bytes(tarfile.BLOCKSIZE)
            while stream.read(1 << 20):  # gzip compares its checksum at the very end
                pass
        except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError):
            whole = False
    if not whole:
        raise InputError(f"{path}: is truncated or damaged, or not a tar archive")
    return {"gzipped": gzipped, "files": files, "small": small}
