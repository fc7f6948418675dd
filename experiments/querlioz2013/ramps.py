"""Fig. 9: dispersed devices under a train of pulses, up from G_min and down from G_max."""

from dataclasses import dataclass

import numpy as np

from respike.engines import Engine
from respike.models.memristor import Memristor
from respike.models.parameters import Count, Seed
from respike.models.pulse_train import PERIOD, pulse_train
from respike.models.synapse import Synapse
from respike.outcome import Outcome

LENGTH_KEYS = "bench.pulses", "bench.devices"

_MOST_VALUES = 50_000_000  # of the devices, and of their traces


@dataclass(frozen=True)
class Bench:
    devices: Count
    recorded: Count
    pulses: Count

    def __post_init__(self) -> None:
        if self.recorded > self.devices:
            raise ValueError(f"recorded ({self.recorded}) must be at most devices ({self.devices})")
        if max(self.devices, self.recorded * self.pulses) > _MOST_VALUES:
            raise ValueError(f"devices, and recorded times pulses, must each be at most {_MOST_VALUES:,}")


@dataclass(frozen=True)
class Settings:
    seed: Seed
    engine: Engine
    memristor: Memristor
    bench: Bench


def estimated_seconds(settings: Settings) -> float:
    return 2 * settings.bench.pulses * (1e-4 + 3e-8 * settings.bench.devices)


def run(settings: Settings) -> Outcome:
    bench = settings.bench
    synapse = Synapse.of(settings.memristor)
    devices = synapse.device_values(settings.memristor, bench.devices, np.random.default_rng(settings.seed))
    simulation = settings.engine.build(pulse_train, bench.devices, bench.recorded, synapse)
    values = {f"devices.{name}": value for name, value in devices.items()}

    traces, stuck = {}, np.zeros(bench.devices, bool)
    for direction, start in (("up", "G_min"), ("down", "G_max")):
        ramp = {"devices.G": devices[start], "devices.up": direction == "up"}
        state = simulation.run(bench.pulses * PERIOD, values=values | ramp)
        traces[direction] = state["trace.G"]
        stuck |= state["devices.G"] == state[f"devices.{start}"]
    return Outcome({"unprogrammable_share": stuck.mean()}, traces)
