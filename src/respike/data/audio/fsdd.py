"""The Free Spoken Digit Dataset 1.0.10 (Jackson et al.): its file names, its download, and how to know it."""

import hashlib
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath

from respike.data import downloads, folders, sources

CREDIT = "Free Spoken Digit Dataset (Jackson et al.)"

_ARCHIVE = "https://github.com/Jakobovski/free-spoken-digit-dataset/archive/refs/tags/v1.0.10.zip"
_SHA256 = "45a9b976ba3397a2fd5c70a9f2e43c34f442a3a6be47392ecfc41174b678f37e"  # of the recordings, by name
_FILE_NAME = re.compile(r"(?:.*/)?(?P<digit>[0-9])_[a-z]+_(?P<take>[0-9]+)\.wav")
_TEST_TAKES = 5  # the publishers' split
_SPLIT = f"takes 0 to {_TEST_TAKES - 1} test, and the others train"
_MOST_BYTES = 100 << 20


def is_named_like_it(names: Sequence[str]) -> bool:
    """Files that lie in several folders are in class folders, whatever their names."""
    return len({PurePosixPath(name).parent for name in names}) == 1 and all(map(_FILE_NAME.fullmatch, names))


def samples(folder: Path, names: Sequence[str], test_share: float) -> folders.Samples:
    train: list[tuple[str, str]] = []
    test: list[tuple[str, str]] = []
    for match in filter(None, map(_FILE_NAME.fullmatch, names)):
        (test if int(match["take"]) < _TEST_TAKES else train).append((match[0], match["digit"]))
    return folders.arranged(folder, train or test, test if train else [], test_share, _SPLIT)


def is_complete(files: Iterable[Path]) -> bool:
    return _checksum(files) == _SHA256


def _checksum(files: Iterable[Path]) -> str:
    checksum = hashlib.sha256()
    for file in sorted(files):
        checksum.update(file.name.encode() + file.read_bytes())
    return checksum.hexdigest()


def _from_publisher(folder: Path) -> None:
    """GitHub may pack the same files into other bytes, so the recordings are checked and not the archive."""
    with tempfile.TemporaryDirectory(dir=folder) as name:
        packed, recordings = Path(name, "fsdd.zip"), Path(name, "recordings")
        try:
            downloads.download(_ARCHIVE, None, packed)
        except downloads.Refused as refusal:
            raise downloads.Refused(str(refusal), {"fsdd.zip, and unpack it,": _ARCHIVE}) from None
        recordings.mkdir()
        try:
            with zipfile.ZipFile(packed) as archive:
                members = [member for member in archive.infolist() if _FILE_NAME.fullmatch(member.filename)]
                if sum(member.file_size for member in members) > _MOST_BYTES:
                    raise downloads.Unavailable("the archive is far larger than the published one")
                for member in members:
                    (recordings / PurePosixPath(member.filename).name).write_bytes(archive.read(member))
        except (zipfile.BadZipFile, zlib.error, EOFError):
            raise downloads.Unavailable("the archive arrived damaged") from None
        if not is_complete(recordings.iterdir()):
            raise downloads.Unavailable("the recordings arrived with the wrong checksum")
        recordings.rename(folder / recordings.name)


PUBLISHED = sources.Published("fsdd", {"publisher": _from_publisher}, megabytes=20)
