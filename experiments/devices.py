"""What training did to the memristors, as the three rules that use them report it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from respike.models.memristor import STUCK_RANGE

_NEAR_BOUND = 0.05  # of the range
ADVICE = "`respike assess` looks for a circuit that balances this device's pulses."


@dataclass(frozen=True)
class Writes:
    """Programming pulses during training."""

    mean: float  # over the devices
    most: float
    up: float  # the part of the mean that potentiates


def levels(devices: Mapping[str, np.ndarray]) -> np.ndarray:
    """Where each device that is not stuck lies in its range, from 0 to 1, given `G`, `G_min` and `G_max`."""
    G, low, high = (np.ravel(devices[name]) for name in ("G", "G_min", "G_max"))
    can_move = high - low > 2 * STUCK_RANGE
    return ((G - low)[can_move] / (high - low)[can_move]).clip(0, 1)


def device_metrics(level: np.ndarray, writes: Writes, lowest_mean: float, most_at_max: float) -> dict[str, Any]:
    """The weights have collapsed if their mean level is below the one limit, and saturated if their share at G_max is
    above the other. The share at G_min would not tell, since dark pixels put most devices there in a healthy network.
    """
    at_min, at_max, mean = (
        float(np.sum(part)) / max(len(level), 1) for part in (level < _NEAR_BOUND, level > 1 - _NEAR_BOUND, level)
    )
    warnings = []
    if writes.mean and len(level) and (mean < lowest_mean or at_max > most_at_max):
        fate, cause = ("collapsed", "depression") if mean < lowest_mean else ("saturated", "potentiation")
        warnings.append(
            f"The weights {fate}: the mean conductance ended at {mean:.1%} of the range, with {at_min:.0%} of the "
            f"devices at G_min and {at_max:.0%} at G_max. The usual cause is {cause} that is too strong for the rule. "
            + ADVICE
        )
    return {
        "writes_per_device": writes.mean,
        "most_writes_per_device": writes.most,
        "writes_up_share": min(writes.up / writes.mean, 1) if writes.mean else 0.0,
        "share_at_G_min": at_min,
        "share_at_G_max": at_max,
        "mean_level": mean,
        "warnings": warnings,
    }
