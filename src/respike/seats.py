"""One seat for each core of a command, shared by its jobs. A process computes only while it has a seat.

Jobs can then overlap: one takes the cores that another leaves idle, during its last runs or while it waits for a build.
A seat is a lock on one byte of a file, so a killed process gives it back too.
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

_VARIABLE = "_RESPIKE_SEATS"  # names the file, also to workers that are not forked
_DOOR = 0  # the byte of the one process that looks for a seat; the others queue for it
_LOOK_EVERY = 0.02  # seconds

_seated: IO[bytes] | None = None


def room(cores: int) -> IO[bytes]:
    """A file of seats, which lasts as long as the object."""
    file = tempfile.NamedTemporaryFile(prefix="respike-seats-")  # noqa: SIM115
    file.truncate(1 + cores)
    return file


def enter(room_name: str) -> None:
    """From now on, this process and its workers need a seat. Outside a room nobody waits for one."""
    os.environ[_VARIABLE] = room_name


@contextmanager
def seat() -> Iterator[None]:
    """What the process starts meanwhile works on this seat, and does not wait for another."""
    global _seated
    if (room_name := os.environ.pop(_VARIABLE, None)) is None:
        yield
        return
    try:
        with Path(room_name).open("r+b") as _seated:
            _sit(_seated)
            yield
    finally:
        _seated = None
        enter(room_name)


@contextmanager
def holding(lock: BaseFileLock) -> Iterator[None]:
    """Like `with lock`, but the seat is free for others during the wait."""
    while not _try_lock(lock):
        if _seated:
            fcntl.lockf(_seated, fcntl.LOCK_UN)
        with lock:
            pass
        if _seated:
            _sit(_seated)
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


def _sit(file: IO[bytes]) -> None:
    fcntl.lockf(file, fcntl.LOCK_EX, 1, _DOOR)
    while not any(_try_seat(file, place) for place in range(1, os.fstat(file.fileno()).st_size)):
        time.sleep(_LOOK_EVERY)
    fcntl.lockf(file, fcntl.LOCK_UN, 1, _DOOR)


def _try_seat(file: IO[bytes], place: int) -> bool:
    try:
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, place)
    except (BlockingIOError, PermissionError):
        return False
    return True
