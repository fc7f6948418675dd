"""How a command ends when the user can mend the cause."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from respike.errors import InputError

_DISK = {
    errno.ENOSPC: "the disk is full. Free some space, and the same command goes on",
    errno.EDQUOT: "the disk quota is used up. Free some space, and the same command goes on",
    errno.EROFS: "the disk is read-only",
}
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # the statuses that a shell gives for these signals


@contextmanager
def as_input_errors() -> Iterator[None]:
    """Raise `InputError` for the accidents that a user can mend: of a file, of the memory, or of Python's syntax."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(_about_file(error)) from None
    except SyntaxError as error:
        if not Path(error.filename or "").is_file():
            raise
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}") from None
    except MemoryError as error:
        raise InputError(f"there is not enough memory; choose a smaller or shorter run. {error}".strip()) from None


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn what a user can mend into one line and exit status 2. Ctrl-C and a closed pipe end quietly."""
    try:
        with as_input_errors():
            yield
            sys.stdout.flush()
    except InputError as error:
        print("respike:", *str(error).splitlines(), file=sys.stderr)
        raise SystemExit(2) from None
    except KeyboardInterrupt:
        raise SystemExit(_INTERRUPTED) from None
    except BrokenPipeError:
        for stream in (sys.stdout, sys.stderr):  # Python flushes them once more as it ends
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise SystemExit(_PIPE_CLOSED) from None


def _about_file(error: OSError) -> str:
    if error.errno in _DISK:
        place = Path(error.filename).absolute() if isinstance(error.filename, str | Path) else Path.cwd()
        folder = next(folder for folder in (place, *place.parents) if folder.is_dir())
        return f"cannot write in {folder}: {_DISK[error.errno]}"
    return f"{error.filename}: {error.strerror}" if error.filename else str(error)
