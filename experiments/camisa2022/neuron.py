"""Section 3.2: trim the bias to the measured rate, and share the measured power among the spikes."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Ge
from brian2 import Quantity, hertz

from respike.engines import Engine
from respike.models.camisa2022.bench import biased
from respike.models.camisa2022.chip import DT, neuron_values
from respike.models.camisa2022.parameters import Chip
from respike.models.parameters import Power
from respike.outcome import Outcome

_TRIMS = np.linspace(0, 3, 600)  # the bias above the rheobase, over the current that would just do without a leak
_PERIODS = 4.5


@dataclass(frozen=True)
class Bias:
    rate: Annotated[Quantity, hertz, Ge(2)]
    power: Power


@dataclass(frozen=True)
class Settings:
    engine: Engine
    model: Chip
    bias: Bias

    def __post_init__(self) -> None:
        if self.charging_time < 2 * DT:
            raise ValueError(f"bias.rate ({self.bias.rate}) leaves no time between model.neuron.T_spike and T_down")

    @property
    def charging_time(self) -> Quantity:
        return 1 / self.bias.rate - self.model.neuron.T_spike - self.model.neuron.T_down


def run(settings: Settings) -> Outcome:
    neuron, rate = settings.model.neuron, settings.bias.rate
    values, duration = neuron_values(settings.model, "cells"), _PERIODS / rate
    rheobase = neuron.C_mem * neuron.V_th / neuron.tau_leak
    currents = np.asarray(rheobase + _TRIMS * neuron.C_mem * (neuron.V_th - neuron.V_down) / settings.charging_time)
    sweep = settings.engine.build(biased, len(currents)).run(duration, values=values | {"cells.I_in": currents})
    rates = np.array([_rate(sweep["spikes.t"][sweep["spikes.i"] == cell]) for cell in range(len(currents))])

    bias = currents[np.argmin(abs(rates - float(rate)))]
    state = settings.engine.build(biased, 1, True).run(duration, values=values | {"cells.I_in": bias})
    trace, reached = state["traces.V"][:, 0], _rate(state["spikes.t"])
    return Outcome(
        metrics={
            "bias": bias,
            "rate": reached,
            "energy_per_spike": float(settings.bias.power) / reached if reached else np.nan,
            "peak": trace.max(),
            "trough": trace[trace.argmax() :].min(),
            "threshold": float(neuron.V_th),
        },
        arrays={
            "t": state["traces.t"],
            **{name: state[f"traces.{name}"][:, 0] for name in ("V", "sodium", "potassium")},
            "currents": currents[rates > 0],
            "rates": rates[rates > 0],
        },
    )


def _rate(spikes: np.ndarray) -> float:
    return 1 / np.diff(spikes).mean() if len(spikes) > 1 else 0.0
