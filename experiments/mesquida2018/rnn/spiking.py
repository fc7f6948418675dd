"""Play the raw spikes of sounds to the spiking RNN, and read its intervals back from the spikes that it makes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from respike.engines import Engine
from respike.errors import InputError
from respike.experiments.mesquida2018.playback import Playback, play
from respike.experiments.mesquida2018.rnn.frames import Sound
from respike.models.mesquida2018.coding import Spikes, Stimulus
from respike.models.mesquida2018.signals import Interval, Wire
from respike.models.mesquida2018.spiking_rnn import SpikingRNN

MISSING = -(2**15)  # in place of an interval whose two spikes did not come once each

_FRAMES_AT_ONCE = 10_000


@dataclass(frozen=True, eq=False)
class Heard:
    """What the network made of one sound."""

    layers: list[np.ndarray]  # the intervals of each, by frame and unit, empty frames included
    updates: int  # spikes of Control 1
    spikes: int
    events: int


def hear(
    network: SpikingRNN, sounds: Sequence[Sound], engine: Engine, report: Callable[[float], None] = lambda share: None
) -> Iterator[Heard]:
    """Each sound meets a network at rest."""
    watch = [wire for layer in network.layers for value in layer for wire in value.wires]
    batches = np.cumsum([sound.length for sound in sounds]) // _FRAMES_AT_ONCE
    for batch in np.unique(batches):
        chosen = np.flatnonzero(batches == batch)
        some = [sounds[number] for number in chosen]
        played = _play(network, some, engine, [network.controls[0], *watch])
        lengths = np.array([sound.length for sound in some])
        layers = [
            np.split(_intervals(played.record, layer, recall, lengths, 2 * network.phase), lengths.cumsum()[:-1])
            for layer, recall in zip(network.layers, network.controls[1:], strict=True)
        ]
        updates = played.record.count(network.controls[0])
        for case in range(len(some)):
            yield Heard([layer[case] for layer in layers], updates[case], played.spikes[case], played.events[case])
        report((chosen[-1] + 1) / len(sounds))


def chronogram(network: SpikingRNN, sound: Sound, engine: Engine, first: int, count: int) -> dict[str, np.ndarray]:
    """The spikes of each kind of neuron from the start of frame `first`, for `count` frames: Fig. 5.16."""
    groups = {"Input": network.channels, "Counters": [value.first for value in network.counts]}
    for number, (copies, layer) in enumerate(zip(network.copies, network.layers, strict=False), start=1):
        groups |= {f"Copies {number}": [v.first for v in copies], f"Layer {number}": [v.first for v in layer]}
    groups["Classifier"] = [value.first for value in network.layers[-1]]
    groups |= {f"Control {number}": [wire] for number, wire in enumerate(network.controls, start=1)}

    record = _play(network, [sound], engine, [wire for wires in groups.values() for wire in wires]).record
    period = 2 * network.phase
    rows = [
        (group, number, tick)
        for group, wires in groups.items()
        for number, wire in enumerate(wires)
        for tick in record.on(wire)[1] - first * period
        if 0 <= tick < count * period
    ]
    return {name: np.array([row[place] for row in rows]) for place, name in enumerate(("group", "neuron", "tick"))}


def _play(network: SpikingRNN, sounds: Sequence[Sound], engine: Engine, watch: Sequence[Wire]) -> Playback:
    if (most := max(sound.counts.max(initial=0) for sound in sounds)) >= network.phase:
        raise InputError(
            f"a channel has {most} spikes in one frame, and the counters take {network.phase - 1}; "
            "shorten features.frame or raise rnn.bits"
        )
    case = np.repeat(np.arange(len(sounds)), [len(sound.tick) for sound in sounds])
    tick, channel = np.concatenate([s.tick for s in sounds]), np.concatenate([s.channel for s in sounds])
    spikes = {wire: (case[channel == n], tick[channel == n]) for n, wire in enumerate(network.channels)}
    spikes[network.start] = np.arange(len(sounds)), np.zeros(len(sounds), int)
    # A sound's last frame has to pass every control. The case then ends late in a phase, when no spike is on its way.
    periods = [(2 * sound.length + len(network.controls)) * network.phase - 2 for sound in sounds]
    return play(network.circuit, Stimulus(len(sounds), spikes), engine=engine, period=periods, watch=watch, fresh=True)


def _intervals(record: Spikes, layer: Sequence[Interval], recall: Wire, lengths: np.ndarray, period: int) -> np.ndarray:
    """By frame of all sounds and by unit."""
    starts, total = lengths.cumsum() - lengths, lengths.sum()

    def ticks(wire: Wire) -> np.ndarray:
        case, tick = record.on(wire)
        frame, within = np.divmod(tick - recall.latest, period)
        own = (frame >= 0) & (frame < lengths[case])  # the constant loop runs on after a sound
        place = (starts[case] + frame)[own]
        return np.where(np.bincount(place, minlength=total) == 1, np.bincount(place, within[own], total), np.nan)

    values = ticks(layer[0].last)[:, None] - np.stack([ticks(value.first) for value in layer], axis=1)
    return np.nan_to_num(values, nan=MISSING).astype(np.int16)
