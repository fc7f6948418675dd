"""A generated phone in the pocket of people who sit, stand and walk."""

from collections.abc import Iterator

import numpy as np

from respike.data.accelerations.logs import Log

_PEOPLE = 24
_SAMPLES = 1500  # of each activity, at 50 Hz


def generate() -> Iterator[Log]:
    rng = np.random.RandomState(0)
    time = np.arange(_SAMPLES) / 50
    for person in map(str, range(1, _PEOPLE + 1)):
        roll, lean = rng.normal(0, 0.25), rng.normal(0, 0.15)  # of the pocket, in radians
        for thigh in rng.normal(1.3, 0.2), 0:  # sitting and standing
            sway = rng.normal(0, 0.03) * np.sin(rng.uniform(0.2, 1) * time)
            yield Log(_gravity(roll, lean + thigh + sway) + rng.normal(0, 0.02, (_SAMPLES, 3)), "still", person)
        stride = 2 * np.pi * rng.normal(0.9, 0.07) * time
        # The hip sways once in a stride, and rises and brakes at each of its two steps.
        motion = np.column_stack([0.2 * np.sin(stride + 1), 0.4 * np.cos(2 * stride), 0.3 * np.sin(2 * stride + 0.5)])
        swing = _gravity(roll, lean + 0.35 * np.sin(stride))
        yield Log(swing + rng.uniform(0.6, 1.3) * motion + rng.normal(0, 0.15, (_SAMPLES, 3)), "walk", person)


def _gravity(roll: float, pitch: np.ndarray) -> np.ndarray:
    return np.column_stack([np.sin(roll) * np.cos(pitch), np.cos(roll) * np.cos(pitch), np.sin(pitch)])
