"""The features of section 5.3.2: spikes counted in frames, the bulk of a sound, and the poll over it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Le
from brian2 import Quantity, ms, second

from respike.experiments.scoring import NO_CLASS
from respike.models.parameters import Duration, Share

PADDING = -1  # the target of a frame that only fills a row


@dataclass(frozen=True)
class Features:
    bins: Literal["constant", "event-driven"]
    frame: Annotated[Quantity, second, Ge(1 * ms), Le(1 * second)]
    smoothing: Annotated[Quantity, second, Ge(0 * ms), Le(10 * second)]  # of the activity in which the bulk is found
    floor: Share  # of its peak
    pause: Duration  # the longest within a bulk


@dataclass(frozen=True, eq=False)
class Sound:
    label: int
    tick: np.ndarray  # of each spike
    channel: np.ndarray
    length: int  # frames up to the last spike, empty ones included
    frames: np.ndarray  # those that the network sees
    counts: np.ndarray  # by seen frame and channel
    bulk: np.ndarray  # whether each seen frame is part of the word


def framed(spikes: np.ndarray, label: int, channels: int, features: Features, ticks: int) -> Sound:
    """Count spikes in frames of `ticks` ticks. A wire carries one spike a tick, so two in one tick count as one."""
    microseconds = round(float(features.frame) * 1e6)
    both = np.sort(spikes["t"].astype(np.int64) * ticks // microseconds * channels + spikes["channel"])
    tick, channel = np.divmod(both[np.diff(both, prepend=-1) > 0], channels)
    length = int(tick.max(initial=0)) // ticks + 1
    counts = np.bincount(tick // ticks * channels + channel, minlength=length * channels).reshape(length, channels)
    activity = counts.sum(axis=1)
    frames = np.arange(length) if features.bins == "constant" else np.flatnonzero(activity)
    bulk = _bulk(activity, features)[frames]
    return Sound(label, tick, channel, length, frames, counts[frames].astype(np.int16), bulk)


def _bulk(activity: np.ndarray, features: Features) -> np.ndarray:
    """The stretch of lively frames, with short pauses, that holds the most spikes."""
    bulk = np.zeros(len(activity), bool)
    if activity.any():
        frame = float(features.frame)
        reach = round(float(features.smoothing) / frame) // 2
        smooth = np.convolve(np.pad(activity, reach), np.ones(2 * reach + 1), "valid")
        lively = np.flatnonzero(smooth >= features.floor * smooth.max())
        blocks = np.split(lively, np.flatnonzero(np.diff(lively) - 1 > round(float(features.pause) / frame)) + 1)
        block = max(blocks, key=lambda block: activity[block[0] : block[-1] + 1].sum())
        bulk[block[0] : block[-1] + 1] = True
    return bulk


def poll(outputs: np.ndarray, bulk: np.ndarray) -> int:
    """Each frame of the bulk votes for its largest output."""
    return int(np.bincount(outputs[bulk].argmax(axis=1)).argmax()) if bulk.any() else NO_CLASS


def answers(outputs: Sequence[np.ndarray], sounds: Sequence[Sound]) -> np.ndarray:
    return np.array([poll(own, sound.bulk) for own, sound in zip(outputs, sounds, strict=True)])


def recognition_rate(outputs: Sequence[np.ndarray], sounds: Sequence[Sound]) -> float:
    return float(np.mean(answers(outputs, sounds) == [sound.label for sound in sounds]))


class Rows:
    """Sounds packed end to end into rows of one length, so that little is computed on padding."""

    def __init__(self, sounds: Sequence[Sound], noise: int, whole: bool = True) -> None:
        """`noise` is the target outside the bulk. Unless `whole`, the longest 2% of sounds may lose their end."""
        lengths = np.array([len(sound.frames) for sound in sounds])
        width = max(int(np.percentile(lengths, 100 if whole else 98)), int(2 * lengths.mean()), 1)
        lengths = lengths.clip(max=width)
        filled, self._places = np.zeros(len(sounds), int), [(0, slice(0))] * len(sounds)
        for number in np.argsort(-lengths, kind="stable"):
            row = int((filled + lengths[number] <= width).argmax())
            self._places[number] = row, slice(filled[row], filled[row] + lengths[number])
            filled[row] += lengths[number]

        shape = max(int(np.count_nonzero(filled)), 1), width
        self.counts = np.zeros((*shape, sounds[0].counts.shape[1]), np.int16)
        self.begins, self.targets = np.zeros(shape, bool), np.full(shape, PADDING, np.int32)
        for sound, place, length in zip(sounds, self._places, lengths, strict=True):
            self.counts[place] = sound.counts[:length]
            self.begins[place] = np.arange(length) == 0
            self.targets[place] = np.where(sound.bulk[:length], sound.label, noise)

    def unpacked(self, values: np.ndarray) -> list[np.ndarray]:
        """Each sound's part of an array by row and frame."""
        return [values[place] for place in self._places]
