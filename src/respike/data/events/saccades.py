"""Events from still images, as N-MNIST was recorded: three saccades before pixels that report changes of contrast.

A pixel emits an event each time its log brightness has moved by a threshold since its last one (Lichtsteiner et al.
2008, doi:10.1109/JSSC.2007.914337). The path and the threshold follow N-MNIST's centre of activity and its event rate.
"""

import functools
import itertools
import math

import numpy as np

from respike.data.events.nmnist import SENSOR
from respike.data.events.recording import Collection, Recording
from respike.data.images.samples import ImageSet

_COUNTS = 6000, 1000  # recordings to train and to test
_CORNERS = np.array([(0.5, 0.5), (3, 5.5), (5.5, 0.5), (0.5, 0.5)])  # x and y of the image's corner on the sensor
_SACCADE = 100_000  # microseconds
_STEPS = 8  # for each saccade; events are interpolated between them
_DARK = 50  # the grey level of the black screen
_THRESHOLD = 0.3
_MISMATCH = 0.15  # of the threshold, between pixels
_BATCH = 100


def collection(images: ImageSet, classes: tuple[str, ...], stop: int | None) -> Collection:
    """Recordings of the first images of these classes, of at least `stop` microseconds."""
    wanted = [images.classes.index(label) for label in classes]
    splits = (images.train_images, images.train_labels), (images.test_images, images.test_labels)
    chosen = [
        np.flatnonzero(np.isin(labels, wanted))[:count] for (_, labels), count in zip(splits, _COUNTS, strict=True)
    ]
    pictures = np.concatenate([split[0][rows] for split, rows in zip(splits, chosen, strict=True)])
    labels = np.concatenate([split[1][rows] for split, rows in zip(splits, chosen, strict=True)])
    saccades = 3 if stop is None else min(3, math.ceil(stop / _SACCADE))

    @functools.lru_cache(maxsize=1)
    def batch(number: int) -> list[Recording]:
        return emulate(pictures[number * _BATCH : (number + 1) * _BATCH], saccades)

    samples = [(str(index), images.classes[label]) for index, label in enumerate(labels)]
    cut = len(chosen[0])
    return Collection(
        samples[:cut], samples[cut:], classes, lambda key: batch(int(key) // _BATCH)[int(key) % _BATCH], SENSOR
    )


def emulate(images: np.ndarray, saccades: int = 3) -> list[Recording]:
    """One recording for each image of 28 x 28 pixels."""
    width, height = SENSOR
    thresholds = _THRESHOLD * (1 + _MISMATCH * np.random.RandomState(0).uniform(-1, 1, (height, width)))
    thresholds, grey = thresholds.astype(np.float32), images.astype(np.float32)

    def level(corner: np.ndarray) -> np.ndarray:
        """The log brightness at each pixel, in its own thresholds."""
        (left, top), (right, down) = corner.astype(int), corner % 1
        frame = np.full((len(images), height, width), _DARK, np.float32)
        for (row, upper), (column, share) in itertools.product(
            enumerate([1 - down, down]), enumerate([1 - right, right])
        ):
            frame[:, top + row : top + row + 28, left + column : left + column + 28] += float(upper * share) * grey
        return (np.log(frame) / thresholds).ravel()

    before = level(_CORNERS[0])
    remembered = before.copy()
    found = []
    for saccade, step in itertools.product(range(saccades), range(_STEPS)):
        start, end = _CORNERS[saccade : saccade + 2]
        after = level(start + (end - start) * (step + 1) / _STEPS)
        crossings = (after - remembered).astype(np.int8)
        active = np.flatnonzero(crossings)
        counts = abs(crossings[active]).astype(np.intp)
        pixel = np.repeat(active, counts)
        nth = np.arange(1, len(pixel) + 1) - np.repeat(counts.cumsum() - counts, counts)
        sign = np.sign(crossings[pixel])
        within = ((remembered[pixel] + sign * nth - before[pixel]) / (after[pixel] - before[pixel])).clip(0, 1)
        # The camera speeds up and slows down, along half a cosine.
        elapsed = np.arccos(1 - 2 * (step + within) / _STEPS) / np.pi
        t = saccade * _SACCADE + (elapsed * (_SACCADE - 1)).astype(np.int64)
        image, address = np.divmod(pixel, width * height)
        found.append(image << 40 | t << 16 | address << 1 | (sign > 0))  # one number, so that one sort orders them
        remembered += crossings
        before = after

    packed = np.sort(np.concatenate(found))
    recordings = []
    for events in np.split(packed, packed.searchsorted(np.arange(1, len(images)) << 40)):
        y, x = np.divmod(events >> 1 & 0x7FFF, width)
        recordings.append(Recording("emulated saccades", x, y, events >> 16 & 0xFFFFFF, events & 1, SENSOR, True))
    return recordings
