"""What the recurrent networks hear (Fig. 5.10): the spikes of some spoken digits, one after another."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from respike.data.audio import Audio
from respike.errors import InputError
from respike.experiments.hearing import listen
from respike.experiments.mesquida2018.rnn.frames import Features, framed
from respike.experiments.mesquida2018.tables import stored
from respike.models.cochlea import Cochlea
from respike.outcome import Outcome
from respike.system.console import notice

_MOST_WORDS = 20


@dataclass(frozen=True)
class Settings:
    data: Audio
    cochlea: Cochlea
    features: Features
    words: tuple[str, ...]

    def __post_init__(self) -> None:
        self.cochlea.check(round(float(self.data.rate)))
        if not 0 < len(self.words) <= _MOST_WORDS:
            raise ValueError(f"words must name 1 to {_MOST_WORDS} classes")


def run(settings: Settings) -> Outcome:
    data, words, features = settings.data.load(), settings.words, settings.features
    if missing := [word for word in words if word not in data.classes]:
        notice(f"The sounds have no class '{missing[0]}', so the chronogram shows their first classes instead.")
        words = data.classes[: len(words)]
    sounds = []
    for place, word in enumerate(words):  # a word that comes again gets another recording
        own = np.flatnonzero(data.train.labels == data.classes.index(word))
        sounds.append(data.train[own[words[:place].count(word) % len(own)]])
    if not data.channels:
        sounds = listen(sounds, data.rate, settings.cochlea)
    if not any(map(len, sounds)):
        raise InputError(f"the sounds of {', '.join(words)} make no spike: they are silent, or cochlea.gain is too low")

    channels, ticks = data.channels or settings.cochlea.channels, round(float(features.frame) * 1e6)
    tables, start = [], 0.0
    for place, (word, spikes) in enumerate(zip(words, sounds, strict=True)):
        sound = framed(spikes, place, channels, features, ticks)  # a tick is a microsecond here
        in_bulk = np.isin(sound.tick // ticks, sound.frames[sound.bulk])
        columns = {"seconds": start + sound.tick / 1e6, "channel": sound.channel, "in_bulk": in_bulk}
        tables.append(pd.DataFrame({"place": place, "word": word, **columns, "channels": channels}))
        start += sound.length * float(features.frame) + float(features.pause)
    table = pd.concat(tables)
    return stored(table, {"spikes": len(table)})
