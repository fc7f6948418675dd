"""Fig. 5: Eq. 1 and 2 fitted to a measured device."""

from dataclasses import dataclass

import numpy as np

from respike.data.pulses.measured import Measured
from respike.experiments.memristor_fit import Fit, fit
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings:
    measured: Measured


def run(settings: Settings) -> Outcome:
    return outcome_of(fit(settings.measured.load(), law="exponential"))


def outcome_of(found: Fit) -> Outcome:
    columns = {name: np.array(column.tolist()) for name, column in found.table.items()}
    return Outcome({"rmse": found.rmse, **found.memristor.shape()}, columns)
