"""The values of one network instance, by the names of `equations.py`."""

from typing import Any

import numpy as np

from respike.models.circuit import Circuit
from respike.models.lewden2019.parameters import Parameters
from respike.models.memristor import Memristor
from respike.models.synapse import Synapse


def crossbar_values(
    model: Parameters, memristor: Memristor, circuit: Circuit, inputs: int, rng: np.random.Generator
) -> dict[str, Any]:
    """Devices and their initial conductances, drawn at random, and their circuit."""
    shape, synapse = (inputs, model.outputs), Synapse.of(memristor, circuit)
    devices = synapse.device_values(memristor, inputs * model.outputs, rng)
    lowest, highest = (np.reshape(devices[name], shape) for name in ("G_min", "G_max"))
    conductance = rng.uniform(lowest, np.maximum(model.initial.highest * highest, lowest))
    if model.initial.saturated:
        rank = rng.random(shape).argsort(axis=0)
        conductance = np.where(rank < round(model.initial.saturated * inputs), highest, conductance)
    return {
        **{f"crossbar.{name}": value for name, value in devices.items()},
        **{
            f"outputs.{name}": value for name, value in synapse.output_values(memristor, circuit, model.outputs).items()
        },
        "crossbar.G": conductance,
        "crossbar.learning": 1,
        "crossbar.has_flags": model.stdp == "flag",
        "outputs.G_column": conductance.sum(axis=0),
        "outputs.G_unit": memristor.G_max,
        "inputs.last_slot": -1,
        "control.T_LTP": model.T_LTP,
    }


def output_values(
    model: Parameters, memristor: Memristor, offsets: np.random.Generator, capacitors: np.random.Generator
) -> dict[str, Any]:
    """The draws are scaled by the spreads, so a random set keeps its pattern along a sweep, as in Fig. 4."""
    scale = 1 if model.K_reference is None else float(model.K_reference / memristor.G_max)
    homeostasis = model.homeostasis
    return {
        "outputs.K": scale * (homeostasis.K_initial if homeostasis.enabled else model.K),
        "outputs.K_step": scale * homeostasis.step * homeostasis.enabled,
        "outputs.K_final": scale * model.K,
        "outputs.epsilon": model.max_offset * offsets.random(model.outputs),
        "outputs.C_mem": model.C_mem * (1 + model.C_mem_spread * capacitors.uniform(-1, 1, model.outputs)),
        "outputs.V_read": model.V_read,
        "outputs.V_th": model.V_th,
        "outputs.i_discharge": model.i_discharge,
        "outputs.N_refrac": model.N_refrac,
    }
