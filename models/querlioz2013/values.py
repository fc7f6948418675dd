"""The values of one network instance, by the names of `equations.py`."""

from typing import Any

import numpy as np

from respike.models.circuit import PAPERS, Circuit
from respike.models.memristor import Memristor, dispersed
from respike.models.querlioz2013.parameters import Parameters
from respike.models.synapse import Synapse


def coding_values(model: Parameters, mean_intensity: float) -> dict[str, Any]:
    coding, out_of_phase = model.coding, model.coding.scheme == "out_of_phase"
    return {
        "inputs.max_rate": coding.max_rate,
        "inputs.phase_spread": out_of_phase,
        "inputs.jitter": coding.jitter * out_of_phase,
        "inputs.noise_rate": coding.noise * coding.max_rate * mean_intensity / 255,
    }


def crossbar_values(
    model: Parameters, memristor: Memristor, count: int, rng: np.random.Generator, circuit: Circuit = PAPERS
) -> dict[str, Any]:
    """`count` devices, drawn at random, with their circuit and their pulses."""
    synapse, lowest = Synapse.of(memristor, circuit), memristor.lowest
    devices = synapse.device_values(memristor, count, rng)
    initial = lowest + dispersed(model.G_initial * (1 - lowest), model.G_initial_dispersion, count, rng)
    return {
        **{f"crossbar.{name}": value for name, value in devices.items()},
        **{
            f"outputs.{name}": value for name, value in synapse.output_values(memristor, circuit, model.outputs).items()
        },
        "crossbar.G": np.clip(initial, devices["G_min"], devices["G_max"]),
        "crossbar.t_PRE": model.steps(model.pulses.t_PRE),
        "crossbar.learning": 1,
        "crossbar.epsilon": model.read_disturb,
        "pulses_fall.delay": model.pulses.width,
        "inputs.width": model.steps(model.pulses.width),
    }


def output_values(model: Parameters, rng: np.random.Generator) -> dict[str, Any]:
    homeostasis = model.homeostasis
    return {
        "outputs.X_th": dispersed(model.X_th, model.X_th_dispersion, model.outputs, rng),
        "outputs.tau": model.tau,
        "outputs.g": model.g,
        "outputs.gamma": model.gain * model.tau / model.pulses.width,
        "outputs.carry_over": model.carry_over,
        "outputs.t_inhibit": model.t_inhibit,
        "outputs.t_refractory": model.t_refractory,
        "outputs.T": (target := homeostasis.spikes_per_digit * homeostasis.period / model.outputs),
        "outputs.A": target,  # so that the adjustment at t = 0 changes nothing
        "outputs.adaptation": homeostasis.rate * homeostasis.enabled,
    }
