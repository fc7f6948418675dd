"""Sounds as spikes: those of a silicon cochlea as they were recorded, and waveforms through `models/cochlea.py`."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
from brian2 import second

from respike.data.audio import AudioSet, AudioSplit
from respike.data.audio.samples import joined
from respike.data.audio.sounds import SPIKE
from respike.engines import Engine, Stream
from respike.models.cochlea import Cochlea, vibrations, wiring
from respike.system.cache import Facts, cached
from respike.system.console import progress
from respike.system.fingerprint import fingerprint

# Thousands of neurons share each step, so compiling would cost more than it saves.
_ENGINE = Engine("brian2", "numpy")
_VALUES_AT_ONCE = 2**24


def heard(data: AudioSet, cochlea: Cochlea) -> AudioSet:
    """The set as spikes. They are kept in the cache until the sounds, the parameters or the equations change."""
    if data.channels:
        return data
    splits = {"train": data.train, "test": data.test}

    def build(folder: Path) -> Facts:
        for name, split in splits.items():
            spikes = joined(listen(list(split), data.rate, cochlea), split.labels)
            np.save(folder / f"{name}.npy", spikes.values)
            np.save(folder / f"{name}_offsets.npy", spikes.offsets)
        return {}

    key = "cochlea", data.checksum, data.rate, tuple(map(float, astuple(cochlea)))
    entry = cached(key, fingerprint(__name__), build)
    train, test = (
        AudioSplit(entry.array(name), entry.array(f"{name}_offsets"), split.labels) for name, split in splits.items()
    )
    return replace(data, train=train, test=test, channels=cochlea.channels)


def listen(waves: Sequence[np.ndarray], rate: int, cochlea: Cochlea) -> list[np.ndarray]:
    """The spikes for each waveform. Sounds of about one length are simulated side by side, each from rest."""
    stride, spikes = cochlea.stride(rate), {}
    steps = np.array([-(-len(wave) // stride) for wave in waves])
    constants = float(cochlea.tau_E), float(cochlea.tau_v), cochlea.E_0, cochlea.gain
    with progress("Cochlea") as advance:
        for batch in _batches(steps, _VALUES_AT_ONCE // max(cochlea.channels, stride)):
            length = steps[batch].max()
            # Without its mean, a recording with an offset does not begin and end with a click.
            padded = np.stack([np.pad(waves[n] - waves[n].mean(), (0, length * stride - len(waves[n]))) for n in batch])
            rows = vibrations(cochlea, padded, rate, steps[batch]).reshape(length, -1)
            stream = Stream("vibration", rows.shape[1], np.float32, stride / rate * second)
            simulation = _ENGINE.build(wiring, stream, *constants)
            state = simulation.run(length * stream.dt * second, streams={"vibration": rows})

            lane, channel = np.divmod(state["spikes.i"], cochlea.channels)
            record = np.empty(len(lane), SPIKE)
            record["t"], record["channel"] = np.rint(state["spikes.t"] * 1e6), channel
            ends = np.bincount(lane, minlength=len(batch)).cumsum()
            for number, own in zip(batch, np.split(record[lane.argsort(kind="stable")], ends[:-1]), strict=True):
                spikes[number] = own[own["t"] < 1e6 * len(waves[number]) / rate]
            advance(len(spikes) / len(waves))
    return [spikes[number] for number in range(len(waves))]


def _batches(steps: np.ndarray, room: int) -> Iterator[np.ndarray]:
    waiting = np.argsort(-steps, kind="stable")
    while len(waiting):
        count = max(room // steps[waiting[0]], 1)
        yield waiting[:count]
        waiting = waiting[count:]
