"""Whether a difference between two sets of runs is more than their noise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Gain:
    gain: float
    margin: float  # half the width of its confidence interval
    within_noise: bool


def gain(after: Sequence[float], before: Sequence[float], test_samples: int) -> Gain:
    """The mean of `after - before`, seed by seed, with Student's interval.

    A few seeds can agree by luck, so their spread counts as at least the binomial error of one test.
    """
    differences, rate = np.subtract(after, before), float(np.mean([after, before]))
    counting_error = math.sqrt(max(rate * (1 - rate), 1 / test_samples) / test_samples)
    spread = max(float(differences.std(ddof=1)), counting_error)
    margin = float(stdtrit(len(differences) - 1, (1 + CONFIDENCE) / 2)) * spread / math.sqrt(len(differences))
    return Gain(float(differences.mean()), margin, abs(float(differences.mean())) <= margin)
