"""Generated stand-ins for the classes of DVS Gesture: one or two bright discs that swing or circle before the sensor.

A disc gives ON events along its leading edge and OFF events along its trailing edge, in proportion to its speed.
"""

import numpy as np

from respike.data import folders
from respike.data.events.gesture import CLASSES, SENSOR
from respike.data.events.recording import Collection, Recording

_COUNTS = 12, 4  # clips of each class, to train and to test
_LENGTH = 6_000_000  # microseconds, about that of a real clip
_PEAK_RATE = 0.03  # events a microsecond, at the highest speed
_NOISE = 0.03  # the share of events that fall anywhere

# A hand is at x + across * cos(phase), y + down * cos(phase - lag). Each row has x, y, across, down and lag in turns.
_HANDS = {
    "1": [(50, 60, 10, 0, 0), (78, 60, -10, 0, 0)],  # clapping
    "2": [(36, 40, 16, 2, 0)],  # the right hand waves, on the left of the picture
    "3": [(92, 40, 16, -2, 0)],
    "4": [(38, 62, 18, 18, 0.25)],  # the right arm circles one way, then the other
    "5": [(38, 62, 18, 18, -0.25)],
    "6": [(90, 62, 18, 18, 0.25)],
    "7": [(90, 62, 18, 18, -0.25)],
    "8": [(60, 72, 4, 10, 0.25), (68, 72, -4, -10, 0.25)],  # the arms roll
    "9": [(44, 70, 0, 14, 0), (84, 70, 0, -14, 0)],  # drums
    "10": [(54, 86, 5, 10, 0), (96, 54, 4, -3, 0)],  # guitar
}


def collection(classes: tuple[str, ...], stop: int | None) -> Collection:
    """Clips of these classes, of at least `stop` microseconds. A clip depends on its class and number alone."""
    numbers = range(sum(_COUNTS))
    splits = (
        [(f"{label} {number}", label) for label in classes for number in part]
        for part in (numbers[: _COUNTS[0]], numbers[_COUNTS[0] :])
    )
    train, test = ([split[index] for index in folders.shuffled(len(split))] for split in splits)

    def read(key: str) -> Recording:
        label, number = key.split()
        return clip(label, int(number), min(stop or _LENGTH, _LENGTH))

    return Collection(train, test, classes, read, SENSOR)


def clip(label: str, number: int, length: int) -> Recording:
    """Each clip has its own place, size, tempo and phase. The last class, 'other gestures', has a path of its own."""
    random = np.random.RandomState([CLASSES.index(label), number])
    hands = np.array(_HANDS.get(label) or random.uniform((35, 30, -18, -18, 0), (93, 98, 18, 18, 1), (2, 5)), float)
    hands[:, :2] += random.uniform(-6, 6, 2)
    hands[:, 2:4] *= random.uniform(0.8, 1.2)
    hertz, first_phase, radius = random.uniform((1, 0, 5), (2, 1, 8))

    # Candidates come at the peak rate, and each is kept in proportion to the speed of its hand.
    jitter, hand, kept, edge, side, noise, *anywhere = random.random_sample((int(length * _PEAK_RATE) + 1, 8)).T
    t = ((np.arange(len(jitter)) + jitter) / _PEAK_RATE).astype(np.int64)
    x, y, across, down, lag = hands[(hand * len(hands)).astype(int)].T
    phase = 2 * np.pi * (hertz * t / 1e6 + first_phase)
    swing, rise = np.exp(1j * phase), np.exp(1j * (phase - 2 * np.pi * lag))
    centre = x + across * swing.real + 1j * (y + down * rise.real)
    velocity = -across * swing.imag - 1j * down * rise.imag
    on = side < 0.5
    point = centre + np.where(on, radius, -radius) * np.exp(1j * (np.angle(velocity) + np.arcsin(2 * edge - 1)))
    point = np.where(noise < _NOISE, anywhere[0] * SENSOR[0] + 1j * anywhere[1] * SENSOR[1], point)
    x, y = np.floor(point.real).astype(np.int64), np.floor(point.imag).astype(np.int64)
    seen = (noise < _NOISE) | (kept * abs(hands[:, 2:4]).max() < abs(velocity))
    seen &= (x >= 0) & (x < SENSOR[0]) & (y >= 0) & (y < SENSOR[1])
    return Recording("generated moving patterns", x, y, t, on, SENSOR, starts_at_zero=True).take(seen)
