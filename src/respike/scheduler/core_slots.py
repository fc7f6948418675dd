"""One slot for each core of a command, shared by its jobs. A process computes only while it holds a slot.

Jobs can then overlap: one takes the cores that another leaves idle, during its last runs or while it waits for a build.
A slot is a lock on one byte of a file, so a killed process gives it back too.
"""

import fcntl
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from filelock import BaseFileLock, Timeout

_VARIABLE = "_RESPIKE_CORE_SLOTS"  # names the slot file, also to workers that are not forked
_QUEUE = 0  # the byte locked by the one process that polls for a free slot; the others wait for this byte
_POLL_SECONDS = 0.02

_held: IO[bytes] | None = None  # the slot file, while this process holds a slot in it


def slot_file(cores: int) -> IO[bytes]:
    """Make a file with a slot for each core. It lasts as long as the returned object."""
    file = tempfile.NamedTemporaryFile(prefix="respike-slots-")  # noqa: SIM115
    file.truncate(1 + cores)
    return file


def use(file_name: str) -> None:
    """From now on, this process and its workers need a slot of that file. Without one, they may compute at once."""
    os.environ[_VARIABLE] = file_name


@contextmanager
def slot() -> Iterator[None]:
    """Wait for a free slot and hold it. Programs started meanwhile share this slot, and do not wait for another."""
    global _held
    if (file_name := os.environ.pop(_VARIABLE, None)) is None:
        yield
        return
    try:
        with Path(file_name).open("r+b") as _held:
            _acquire(_held)
            yield
    finally:
        _held = None
        use(file_name)


@contextmanager
def holding(lock: BaseFileLock) -> Iterator[None]:
    """Like `with lock`, but this process's slot is free for others during the wait."""
    while not _try_lock(lock):
        if _held:
            fcntl.lockf(_held, fcntl.LOCK_UN)
        with lock:
            pass
        if _held:
            _acquire(_held)
    try:
        yield
    finally:
        lock.release()


def _try_lock(lock: BaseFileLock) -> bool:
    try:
        lock.acquire(blocking=False)
    except Timeout:
        return False
    return True


def _acquire(file: IO[bytes]) -> None:
    fcntl.lockf(file, fcntl.LOCK_EX, 1, _QUEUE)
    while not any(_try_slot(file, byte) for byte in range(1, os.fstat(file.fileno()).st_size)):
        time.sleep(_POLL_SECONDS)
    fcntl.lockf(file, fcntl.LOCK_UN, 1, _QUEUE)


def _try_slot(file: IO[bytes], byte: int) -> bool:
    try:
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, byte)
    except (BlockingIOError, PermissionError):
        return False
    return True
