"""Fig. 2 and 3: the voltage across a device, when its input was active at the output's spike and when it was not."""

from dataclasses import dataclass

import numpy as np

from respike.engines import Engine
from respike.models.querlioz2013.bench import waveforms
from respike.models.querlioz2013.parameters import Parameters
from respike.outcome import Outcome

_STEPS_IN_WINDOW = 250


@dataclass(frozen=True)
class Settings:
    engine: Engine
    model: Parameters


def run(settings: Settings) -> Outcome:
    pulses = settings.model.pulses
    dt = pulses.t_PRE / _STEPS_IN_WINDOW
    state = settings.engine.build(waveforms, 2, float(dt)).run(
        2 * pulses.t_PRE,
        values={
            "devices.input_spike": 0.2 * pulses.t_PRE,
            "devices.output_spike": np.array([0.8, 1.6]) * pulses.t_PRE,
            "devices.t_PRE": pulses.t_PRE,
            "devices.width": pulses.width,
            "devices.half": 0.06 * pulses.t_PRE,
        },
    )
    return Outcome({}, {name: state[f"voltages.{name}"] for name in ("t", "V_input", "V_output", "V_device")})
