"""Fig. 4: the STDP window, measured by pairing one input spike with one output spike."""

from dataclasses import dataclass, replace

import numpy as np

from respike.engines import Engine
from respike.models.memristor import Dispersion, Memristor, Noise, Stuck
from respike.models.querlioz2013.bench import pairing
from respike.models.querlioz2013.parameters import Parameters
from respike.models.querlioz2013.values import crossbar_values
from respike.models.synapse import Synapse
from respike.outcome import Outcome

_MOST_STEPS = 10_000  # in the window; the work grows with their square


@dataclass(frozen=True)
class Settings:
    engine: Engine
    model: Parameters
    memristor: Memristor

    def __post_init__(self) -> None:
        if self.model.steps(self.model.pulses.t_PRE) > _MOST_STEPS:
            raise ValueError(f"model.pulses.t_PRE is above the limit of {_MOST_STEPS:,} steps of model.dt")


def run(settings: Settings) -> Outcome:
    """Every pair has a mean device of its own, at the mean initial conductance."""
    model = replace(settings.model, G_initial_dispersion=0)
    memristor = replace(settings.memristor, dispersion=Dispersion(0, 0, 0, 0), noise=Noise(), stuck=Stuck())
    reach = 3 * model.steps(model.pulses.t_PRE)
    lags = np.arange(-reach, reach + 1)  # of the output's spike behind the input's

    values = crossbar_values(model, memristor, len(lags), np.random.default_rng(0))
    values |= {"inputs.due": reach - lags, "outputs.due": reach}
    simulation = settings.engine.build(pairing, len(lags), float(model.dt), Synapse.of(memristor))
    state = simulation.run((2 * reach + 1) * model.dt, values=values)
    return Outcome({}, {"lag": lags * float(model.dt), "change": state["crossbar.G"] - values["crossbar.G"]})
