"""Fig. 5 without measurements: the fit of noisy ramps, which the simulated device gives."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from annotated_types import Ge

from respike.data.pulses.ramps import Ramp, Ramps
from respike.engines import Engine
from respike.experiments.memristor_fit import fit
from respike.experiments.querlioz2013 import ramps
from respike.experiments.querlioz2013.fit_measured import outcome_of
from respike.models.memristor import Memristor
from respike.models.parameters import Seed, Share
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings:
    seed: Seed
    engine: Engine
    memristor: Memristor
    pulses: Annotated[int, Ge(10)]
    read_noise: Share


def run(settings: Settings) -> Outcome:
    device, rng = settings.memristor, np.random.default_rng(settings.seed)
    traces = ramps.run(
        ramps.Settings(settings.seed, settings.engine, device, ramps.Bench(1, 1, settings.pulses))
    ).arrays

    def measure(direction: str) -> list[Ramp]:
        noise = settings.read_noise * float(device.G_max - device.G_min) * rng.standard_normal(settings.pulses)
        return [Ramp(np.arange(settings.pulses), traces[direction][:, 0] * float(device.G_max) + noise)]

    return replace(outcome_of(fit(Ramps(measure("up"), measure("down")), law="exponential")), basis="synthetic")
