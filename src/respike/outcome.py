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
    """What a protocol's ``run(settings)`` returns, and the store keeps.

    Parameters
    ----------
    metrics
        Anything that JSON holds. Numbers and words become columns of a table. The commands print each text in the
        list ``warnings``.
    arrays
        NumPy arrays without objects, in SI units.
    timing
        Further times, in seconds. The store adds ``total_seconds``.
    basis
        ``shortened`` if there was less training or a smaller network than in the paper. The data bring their own.
    """

    metrics: dict[str, Any]
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    timing: dict[str, float] = field(default_factory=dict)
    basis: Basis = "paper"
