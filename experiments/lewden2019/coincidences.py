"""Fig. 2: how many events of a recording can overlap with one output spike."""

from dataclasses import dataclass

import numpy as np

from respike.data.events import Events
from respike.models.lewden2019.parameters import Parameters
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings:
    model: Parameters
    data: Events


def run(settings: Settings) -> Outcome:
    data, view = settings.data.load(), settings.data
    most, seconds = [], []
    for index in range(len(data.train)):
        times = data.train[index]["t"].astype(np.int64)
        most.append(most_in_window(times, settings.model.pulse_microseconds))
        seconds.append((times.max(initial=0) + 1) * 1e-6 if view.stop is None else float(view.stop - view.start))
    return Outcome(
        metrics={"window_microseconds": settings.model.pulse_microseconds},
        arrays={
            "most_events": np.array(most),
            "event_rate": np.diff(data.train.offsets) / seconds,
            "labels": data.train.labels,
            "classes": np.array(data.classes),
        },
    )


def most_in_window(times: np.ndarray, width: int) -> int:
    """The most of these sorted times in any window of that width, without its end."""
    return int((np.searchsorted(times, times + width) - np.arange(len(times))).max(initial=0))
