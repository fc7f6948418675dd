"""Drive one neuron with each current, and read its rate."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt
from brian2 import Quantity, amp

from respike.engines import Engine
from respike.models.parameters import Duration
from respike.outcome import Outcome

from .neuron import Parameters, wiring


@dataclass(frozen=True)
class Settings:
    """The keys of experiment/rate_curve.yaml."""

    engine: Engine
    model: Parameters
    largest_current: Annotated[Quantity, amp, Gt(0)]
    currents: Annotated[int, Ge(2)]
    duration: Duration


def run(settings: Settings) -> Outcome:
    current = np.linspace(0, float(settings.largest_current), settings.currents)
    values = {f"neurons.{name}": value for name, value in vars(settings.model).items()}
    simulation = settings.engine.build(wiring, settings.currents)
    interval = simulation.run(settings.duration, values=values | {"neurons.I_in": current})["neurons.interval"]
    rate = np.divide(1, interval, out=np.zeros_like(interval), where=interval > 0)
    return Outcome(metrics={"highest_rate": rate.max()}, arrays={"current": current, "rate": rate})
