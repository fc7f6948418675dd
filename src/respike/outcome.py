"""What an experiment returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np

# What a result rests on, from the strongest to the weakest.
Basis = Literal["paper", "shortened", "subset", "stand-in", "synthetic", "quoted"]

BASIS_MEANING: dict[Basis, str] = {
    "paper": "the paper's data, network and training length",
    "shortened": "less training or a smaller network than the paper's",
    "subset": "part of the paper's data set",
    "stand-in": "other real data than the paper's",
    "synthetic": "generated data",
    "quoted": "a silicon measurement, taken as an input",
}


def weakest(bases: Iterable[Basis]) -> Basis:
    return max(bases, key=get_args(Basis).index, default="paper")


@dataclass(frozen=True)
class Outcome:
    metrics: dict[str, Any]  # anything that JSON holds; numbers and words become columns of a table
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    timing: dict[str, float] = field(default_factory=dict)
    basis: Basis = "paper"  # of the protocol; the data bring their own
