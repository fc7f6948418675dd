"""The readings that both classifiers train and are tested on."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from respike.data.accelerations import AccelerationSet, Readings

Networks = Annotated[int, Ge(1), Le(2000)]

_HELD_OUT = 0.2
_MOST_BATCHES = 1_000_000


@dataclass(frozen=True)
class Training:
    samples: Annotated[int, Ge(0), Le(10**9)]
    batch: Annotated[int, Ge(1), Le(100_000)]

    def __post_init__(self) -> None:
        if self.samples > _MOST_BATCHES * self.batch:
            raise ValueError(f"samples must make at most {_MOST_BATCHES:,} batches; raise batch")


@dataclass(frozen=True)
class Test:
    held_out: bool

    def split(self, data: AccelerationSet) -> tuple[Readings, Readings]:
        """The readings to train on and to test on."""
        if not self.held_out:
            return data.train, data.test
        held = max(1, round(_HELD_OUT * len(data.train)))
        return data.train[:-held], data.train[-held:]


def commonest(train: Readings) -> int:
    return int(np.bincount(train.labels).argmax())


def scores(data: AccelerationSet, train: Readings, test: Readings, rates: np.ndarray) -> dict[str, float]:
    """The test rates of independent networks, beside that of always answering the commonest training class."""
    return {
        "recognition_rate": rates.mean(),
        "best_rate": rates.max(),
        "worst_rate": rates.min(),
        "majority_rate": np.mean(test.labels == commonest(train)),
        "train_majority_rate": np.mean(train.labels == commonest(train)),
        "incomplete_rows": data.incomplete_rows,
    }
