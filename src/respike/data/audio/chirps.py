"""Generated sounds: a tone that glides through three pitches, between short silences."""

import numpy as np

from respike.data.audio.sounds import Sounds

# Pitches from 0 (300 Hz) to 2 (2,700 Hz). Several classes visit the same ones in another order, so they need a memory.
_TUNES = ("012", "210", "020", "202", "010", "101", "121", "212", "021", "120")
SIZES = {"train": 2000, "test": 100}  # enough steps for two layers to learn in a few epochs


def generated(rate: int) -> Sounds:
    def read(key: str) -> np.ndarray:
        random = np.random.RandomState(int(key))
        pitches = np.array([int(pitch) for pitch in _TUNES[int(key) % len(_TUNES)]]) + random.normal(0, 0.08, 3)
        course = np.linspace(0, 1, round(random.uniform(0.12, 0.2) * rate))
        hertz = 300 * 3 ** np.interp(course, [0, random.uniform(0.4, 0.6), 1], pitches)
        tone = np.sin(2 * np.pi * hertz.cumsum() / rate) * np.sin(np.pi * course) ** 0.25
        wave = np.pad(random.uniform(0.1, 0.9) * tone, np.rint(random.uniform(0.01, 0.04, 2) * rate).astype(int))
        return (wave + random.normal(0, 0.001, len(wave))).astype(np.float32)

    keys = [(str(number), str(number % len(_TUNES))) for number in range(sum(SIZES.values()))]
    classes = tuple(map(str, range(len(_TUNES))))
    return Sounds(keys[: SIZES["train"]], keys[SIZES["train"] :], classes, read, "Generated sweeps", "synthetic")
