"""Generated digits: pen strokes, slanted, stretched and bent at random, in MNIST's frame and with about as much ink."""

import numpy as np

SIDE = 28

_FINE = 4  # points for each pixel in the table of distances


def _arc(x: float, y: float, width: float, height: float, start: float, stop: float) -> list[tuple[float, float]]:
    angles = np.radians(np.linspace(start, stop, 16))
    return list(zip(x + width * np.cos(angles), y + height * np.sin(angles), strict=True))


# One line for each digit, in pixels from the centre, with y upwards.
_STROKES: tuple[list[tuple[float, float]], ...] = (
    _arc(0, 0, 5.5, 8.5, 0, 360),
    [(0.5, 9), (-0.5, -9)],
    [*_arc(0, 4.5, 4.5, 4, 160, -40), (-5, -8), (6, -8)],
    [*_arc(-0.5, 4.5, 4.5, 4, 150, -90), *_arc(-0.5, -4, 5.5, 4.5, 90, -150)],
    [(-3.5, 8), (-6, -1), (3.5, -1), (4, 8), (3, -9)],
    [(6, 8), (-3, 8), *_arc(-0.5, -3.5, 5, 5, 125, -150)],
    [(2.5, 9), (-2.5, 4), *_arc(0, -4, 5, 4.5, 160, 520)],
    [(-6, 7), (5.5, 7), (-1, -9.5)],
    [*_arc(0, 4.7, 4, 4, -90, 270), *_arc(0, -4, 4.5, 4.7, 90, 450)],
    [*_arc(-0.5, 4, 4.5, 4, 0, 360), (2, -9.5)],
)


def splits() -> list[tuple[np.ndarray, np.ndarray]]:
    """The images and labels to train on, and those to test on."""
    return [generate(6000, seed=1), generate(1000, seed=2)]


def generate(count: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Images and labels. Every ten in a row hold each digit once."""
    random = np.random.RandomState(seed)
    labels = random.rand(-(-count // 10), 10).argsort(axis=1).ravel()[:count]

    def each(low: float, high: float) -> np.ndarray:
        return random.uniform(low, high, (count, 1, 1)).astype(np.float32)

    across = np.arange(SIDE, dtype=np.float32) - (SIDE - 1) / 2
    x, y = across + each(-1, 1), -across[:, None] + each(-1, 1)
    pen_x = x * each(0.85, 1.25) + y * each(-0.35, 0.15) + each(0, 0.9) * np.sin(y / 3 + each(0, 2 * np.pi))
    pen_y = y * each(0.95, 1.15) + x * each(-0.15, 0.15) + each(0, 0.9) * np.sin(x / 3 + each(0, 2 * np.pi))
    row, column = (((at + SIDE / 2) * _FINE).astype(np.int16).clip(0, SIDE * _FINE - 1) for at in (pen_y, pen_x))
    distance = np.stack([_distances(stroke) for stroke in _STROKES])[labels[:, None, None], row, column]
    return (255 * (each(1.5, 2.3) - distance).clip(0, 1)).astype(np.uint8), labels


def _distances(stroke: list[tuple[float, float]]) -> np.ndarray:
    """From each point of the frame to the nearest point of the stroke."""
    across = (np.arange(SIDE * _FINE) + 0.5) / _FINE - SIDE / 2
    points = (across + 1j * across[:, None])[..., None]
    corners = np.array([complex(x, y) for x, y in stroke])
    starts, steps = corners[:-1], np.diff(corners)
    along = (((points - starts) * steps.conj()).real / (abs(steps) ** 2 + 1e-12)).clip(0, 1)
    return abs(points - starts - along * steps).min(axis=-1).astype(np.float32)
