"""Event recordings as a network gets them."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from respike.data.events.recording import EVENT


@dataclass(frozen=True, eq=False)
class EventSplit:
    """The recordings to train on, or those to test on. ``split[i]`` is one recording, in time order.

    Attributes
    ----------
    events
        All recordings end to end, mapped from the cache. The fields are Tonic's: ``x`` and ``y`` in inputs from the
        top left, ``t`` in microseconds, and ``p``, which is 1 for ON where the view keeps both polarities and else 0.
    offsets
        Recording ``i`` is ``events[offsets[i] : offsets[i + 1]]``.
    labels
        For each recording, the index of its class in `EventSet.classes`.
    """

    events: np.ndarray
    offsets: np.ndarray
    labels: np.ndarray
    _file: Path

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: int) -> np.ndarray:
        """One recording. It is read from the file and not the map, so a pass over a large set fills no memory."""
        first, last = self.offsets[range(len(self))[index] :][:2]
        return np.fromfile(self._file, EVENT, count=last - first, offset=first * EVENT.itemsize)


@dataclass(frozen=True)
class EventSet:
    """Labelled recordings, as `Events.load` returns them. Sets with the same samples are equal.

    Attributes
    ----------
    train, test
        The recordings, in a fixed shuffled order.
    classes
        The names of the classes.
    sensor_size
        The width and height of the view in inputs, and its number of polarities, as in Tonic.
    checksum
        Of the samples, whatever their folder, format or compression.
    """

    train: EventSplit = field(compare=False)
    test: EventSplit = field(compare=False)
    classes: tuple[str, ...]
    sensor_size: tuple[int, int, int]
    checksum: str

    def inputs(self, events: np.ndarray) -> np.ndarray:
        """Number the input neuron of each event.

        Parameters
        ----------
        events
            A recording of this set, or a part of one.

        Returns
        -------
        numpy.ndarray
            From 0 to below the product of `sensor_size`, counted along the rows of each polarity in turn.
        """
        width, height, _ = self.sensor_size
        return (events["p"].astype(np.int64) * height + events["y"]) * width + events["x"]
