"""How long runs will take that consist of matrix products."""

import time
from datetime import timedelta

import numpy as np

from respike.system.console import notice

_WORTH_TELLING = 2e13  # operations: some minutes of a laptop
_EFFICIENCY = 0.6  # of a simulation against a bare product; see benchmarks/batched.py


def product_rate(rows: int = 100, inner: int = 1000, columns: int = 1000) -> float:
    """Operations a second of a bare float32 matrix product on this computer's cores, at best of a few tries."""
    left, right = np.ones((rows, inner), np.float32), np.ones((inner, columns), np.float32)
    seconds = []
    for _ in range(20):
        start = time.perf_counter()
        np.matmul(left, right)
        seconds.append(time.perf_counter() - start)
    return 2 * rows * inner * columns / min(seconds)


def announce(title: str, operations: float) -> None:
    if operations >= _WORTH_TELLING:
        minutes = round(operations / (_EFFICIENCY * product_rate()) / 60)
        notice(
            f"{title} needs {operations:.1e} operations: about {timedelta(minutes=minutes)} on this computer's "
            "processor, and far less on a GPU. If it is stopped, the same command goes on from a checkpoint."
        )
