"""What the readers of binary event files share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from respike.errors import InputError


def without_overflows(clock: np.ndarray) -> np.ndarray:
    """Microseconds from a counter of 32 bits, which overflows every 72 minutes."""
    clock = clock.astype(np.int64)
    return clock + (np.cumsum(np.diff(clock, prepend=clock[:1]) < -(1 << 31)) << 32)


@contextmanager
def failures_as_one_line(path: Path, decoder: str) -> Iterator[None]:
    """On some damaged files a decoder that is written in Rust prints a backtrace, and raises what is no Exception."""
    standard_error = os.dup(2)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    except BaseException as error:
        if isinstance(error, RuntimeError) or type(error).__name__ == "PanicException":
            raise InputError(f"{path}: is damaged, and the {decoder} decoder cannot read it") from None
        raise
    finally:
        os.dup2(standard_error, 2)
        os.close(standard_error)
