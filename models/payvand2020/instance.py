"""The values of one instance: its mismatch, its classifiers and its devices, by the names of `equations.py`."""

import math
from typing import Any

import numpy as np
from brian2 import Quantity

from respike.models.convolution import Geometry
from respike.models.memristor import DEPRESSION, POTENTIATION, Memristor, dispersed
from respike.models.payvand2020.network import Rule
from respike.models.payvand2020.parameters import STEP, Parameters

Values = dict[str, Any]


def rule(model: Parameters, memristor: Memristor) -> Rule:
    is_ideal = (
        memristor.law == "exponential"
        and memristor.beta_p == memristor.beta_m == 0
        and memristor.alpha_p == memristor.alpha_m
        and memristor.dispersion.alpha_p == memristor.dispersion.alpha_m == 0
    )
    return Rule(
        events="continuous" if model.error_rate is None else model.error_events,
        law="ideal" if is_ideal else memristor.law,
        dropout=model.dropout > 0,
        levels=model.levels is not None,
        retention=model.retention is not None,
    )


def mean_step(memristor: Memristor) -> float:
    """Of a pulse up and a pulse down at the reference. The programming circuit is trimmed to it."""
    low, reference = _conductances(memristor)
    names = {**memristor.shape(), "G": reference, "G_min": low, "G_max": 1, "exp": math.exp}
    return sum(eval(law[memristor.law], names) for law in (POTENTIATION, DEPRESSION)) / 2


def draw_layer(
    number: int, geometry: Geometry, classes: int, model: Parameters, memristor: Memristor, rng: np.random.Generator
) -> tuple[Values, Values]:
    """What a layer needs to answer, and what else it needs to learn, apart from the size of the batch."""
    inputs, outputs, weights = (math.prod(shape) for shape in (geometry.inputs, geometry.outputs, geometry.weights))
    (low, reference), gain = _conductances(memristor), _gain(geometry, model, memristor)
    bound = model.readout / math.sqrt(outputs)

    def decays(nominal: float, count: int) -> np.ndarray:
        tau = dispersed(float(STEP) / (1 - nominal), model.tau_spread, count, rng)
        shortest = min(float(model.tau_limits[0]), float(STEP) / (1 - nominal))
        return 1 - float(STEP) / np.clip(tau, max(shortest, float(STEP)), float(model.tau_limits[1]))

    J = rng.uniform(-bound, bound, (outputs, classes))
    G = reference + model.initial_spread / math.sqrt(geometry.fan_in) / gain * rng.standard_normal(weights)
    answering = {
        "rows.alpha": decays(model.alpha, inputs),
        "rows.beta": decays(model.beta, inputs),
        "rows.scale": (1 - model.alpha) * (1 - model.beta) * (model.input_gain if number == 1 else 1),
        "neurons.gamma": decays(model.gamma, outputs),
        "neurons.bias": rng.uniform(-model.bias, model.bias, outputs),
        "neurons.gain": gain,
        "neurons.delta": model.delta,
        "neurons.G_ref": reference,
        "classifier.J": J.ravel(),
    }
    H = J.T * dispersed(1, model.omega_spread, J.size, rng).reshape(J.T.shape)
    devices = memristor.draw(weights, rng)
    level = (1 - low) / (model.levels - 1) if model.levels else 0
    if level:
        G = low + level * np.floor((G - low) / level + rng.random(weights))
    answering["devices.G"] = np.clip(G, devices["G_min"], devices["G_max"])
    learning = {
        **{f"devices.{name}": value for name, value in devices.items()},
        "devices.level": level,
        "devices.retention": model.retention if model.retention is not None else 0 * STEP,
        "rows.P_min": model.P_min,
        "neurons.dropout": model.dropout,
        "neurons.u_minus": model.box[0],
        "neurons.u_plus": model.box[1],
        "neurons.burn_in": steps(model.burn_in),
        "feedback.H": H.ravel(),
        "controller.theta": bound,  # about the largest error of an untrained layer
        "controller.tau_theta": model.tau_theta,
        "controller.burn_in": steps(model.burn_in),
    }
    return _numbered(answering, number), _numbered(learning, number)


def batch_values(
    number: int, geometry: Geometry, model: Parameters, memristor: Memristor, samples: int, share: float
) -> Values:
    """A layer learns from the mean over the batch, at a rate that does not depend on the device's step or range."""
    weight_of_a_pulse = _gain(geometry, model, memristor) * mean_step(memristor)
    pulses = share * model.learning_rate / geometry.fan_in / samples / weight_of_a_pulse
    rate = 1 if model.error_rate is None else float(model.error_rate * STEP)
    return _numbered({"neurons.eta": pulses, "controller.target": rate * samples * math.prod(geometry.outputs)}, number)


def steps(duration: Quantity) -> int:
    return round(float(duration / STEP))


def _numbered(values: Values, number: int) -> Values:
    return {name.replace(".", f"{number}."): value for name, value in values.items()}


def _conductances(memristor: Memristor) -> tuple[float, float]:
    """The lowest and the reference, which is the middle of the range (section III-C), over the highest."""
    low = float(memristor.G_min / memristor.G_max)
    return low, (low + 1) / 2


def _gain(geometry: Geometry, model: Parameters, memristor: Memristor) -> float:
    """From G - G_ref to the weight."""
    return model.weight_range / math.sqrt(geometry.fan_in) / (1 - _conductances(memristor)[1])
