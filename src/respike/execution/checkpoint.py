"""The state of a long run, from which the same command goes on after a kill."""

import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

import numpy as np

from respike.errors import InputError
from respike.store import FORMAT
from respike.system.console import notice
from respike.system.files import atomic

_SECONDS_BETWEEN_SAVES = 20

_path: ContextVar[Path | None] = ContextVar("checkpoint", default=None)


@contextmanager
def kept_in(folder: Path) -> Iterator[None]:
    """While a run is computed, its checkpoint lies in its folder. It is removed when the block ends well."""
    path = folder / "checkpoint.npz"
    token = _path.set(path)
    try:
        yield
    finally:
        _path.reset(token)
    path.unlink(missing_ok=True)


class Checkpoint:
    """`state` holds the arrays that the running protocol last saved, if any."""

    def __init__(self) -> None:
        self._path, self._saved = _path.get(), time.monotonic()
        self.state = _read(self._path) if self._path and self._path.exists() else {}

    def save(self, **arrays: np.ndarray) -> None:
        """Call it as often as you like: it writes a few times a minute."""
        if self._path and time.monotonic() - self._saved >= _SECONDS_BETWEEN_SAVES:
            with atomic(self._path) as scratch:
                np.savez(scratch, allow_pickle=False, format=FORMAT, **arrays)
            self._saved = time.monotonic()


def _read(path: Path) -> dict[str, np.ndarray]:
    try:
        with np.load(path, allow_pickle=False) as file:
            arrays = dict(file)
        version = arrays.pop("format")
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        aside = path.replace(path.with_suffix(".damaged"))
        notice(f"{path} is damaged, so that run starts again. The file is now {aside.name}.")
        return {}
    if version != FORMAT:
        raise InputError(f"{path} has format {version}, and this release reads format {FORMAT}; upgrade respike")
    notice(f"Going on from {path}")
    return arrays
