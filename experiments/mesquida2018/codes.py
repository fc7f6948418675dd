"""Table 1.1: the information in a window of spikes, from the number of patterns that each code tells apart."""

from dataclasses import dataclass
from math import factorial, log2
from typing import Annotated

import pandas as pd
from annotated_types import Ge, Le

from respike.experiments.mesquida2018.tables import stored
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings:
    channels: Annotated[int, Ge(1), Le(10_000)]
    slots: Annotated[int, Ge(1), Le(10**9)]
    bits: Annotated[int, Ge(1), Le(32)]


def run(settings: Settings) -> Outcome:
    channels = settings.channels
    codes = {  # the patterns, and the most spikes that one of them takes
        "count": (channels + 1, channels),
        "binary": (2**channels, channels),
        "time": (settings.slots**channels, channels),
        "rank": (factorial(channels), channels),
        "rate": (2**settings.bits, 2**settings.bits),
    }
    rows = [(code, log2(patterns), spikes) for code, (patterns, spikes) in codes.items()]
    table = pd.DataFrame(rows, columns=["code", "bits", "spikes"])
    table["bits_per_spike"] = table.bits / table.spikes
    return stored(table, {f"{code}_bits": bits for code, bits, _ in rows})
