"""The device with one property made ideal at a time, and all else as it is."""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from respike.experiments.assessment.circuits import NEGLIGIBLE_G_MIN, Design, circuit_for, steps_at, working_level
from respike.experiments.assessment.trials import Overrides, Trials
from respike.models.memristor import Memristor

# A noise of this size does nothing, but keeps the compiled model and its random numbers, so the comparison is paired.
_NEGLIGIBLE = 1e-9
_NEARLY = 0.8  # two steps whose ratio is above this are as good as equal
_SAME_SHAPE = 0.05  # as a share of the step at mid-range

PROPERTIES = {
    "on_off_ratio": ("On/off ratio", "G_min is zero, with as many states as before"),
    "states": ("Number of states", "each step is split into smaller ones, until one direction needs no probability"),
    "nonlinearity": ("Shape of the curves", "the steps vary over the range as in the paper's own device"),
    "asymmetry": ("Asymmetry", "the steps up and down are equal"),
    "device_to_device": ("Spread between devices", "all devices are the mean device"),
    "cycle_to_cycle": ("Noise from cycle to cycle", "each pulse makes just its mean step"),
    "read_noise": ("Read noise", "each read is exact"),
    "stuck": ("Stuck devices", "no device is stuck"),
    "drift": ("Drift", "the conductances stay as they were trained"),
}


@dataclass(frozen=True)
class Ideal:
    name: str  # a key of PROPERTIES
    overrides: Overrides  # of the device, and of the circuit that goes with it


def ideals(trials: Trials, circuit: Overrides, design: Design | None) -> list[Ideal]:
    """One for each property in which the device falls short.

    Where the steps change, the circuit is derived anew from `design`, so that an event does what it did before.
    """
    device, most_pulses = trials.memristor({}), trials.rule.most_pulses
    level = working_level(design.reference if design else None, most_pulses)
    found = []
    for name, changes, steps in _of_the_curves(device, trials.papers_memristor, level, design if most_pulses else None):
        unit_steps = steps_at(trials.memristor(changes | {"memristor.alpha_p": 1, "memristor.alpha_m": 1}), level)
        for key, wanted, unit in zip(("alpha_p", "alpha_m"), steps, unit_steps, strict=True):
            changes[f"memristor.{key}"] = float(f"{min(wanted / unit, 1):.6g}") if unit else 0.0
        adapted = circuit
        if design and name in ("states", "asymmetry"):
            adapted = circuit_for(design, trials.memristor(changes), most_pulses)
        found.append(Ideal(name, changes | adapted | trials.pinned))
    return found + [Ideal(name, changes | circuit) for name, changes in _of_the_flaws(device) if changes]


def _of_the_curves(
    device: Memristor, papers: Memristor, level: float, design: Design | None
) -> Iterator[tuple[str, Overrides, tuple[float, float]]]:
    """Each with the steps, as shares of the range, that the changed device makes at `level`."""
    up, down = steps_at(device, level)
    if device.lowest > NEGLIGIBLE_G_MIN:
        yield "on_off_ratio", {"memristor.G_min": "0S"}, (up, down)
    if design and up and down and (finer := max(design.steps[0] / up, design.steps[1] / down)) < _NEARLY:
        # The noises of the small steps add up to that of the large one.
        noise = {"memristor.noise.write": float(f"{device.noise.write * math.sqrt(finer):.6g}")}
        yield "states", noise if device.noise.write else {}, (up * finer, down * finer)
    if up and down and not np.allclose(_shape(device), _shape(papers), rtol=_SAME_SHAPE, atol=_SAME_SHAPE):
        keys = ("law", "beta_p", "beta_m", "curve_p", "curve_m")
        yield "nonlinearity", {f"memristor.{key}": getattr(papers, key) for key in keys}, (up, down)
    if min(up, down) < _NEARLY * max(up, down):
        equal = math.sqrt(up * down) or max(up, down)
        yield "asymmetry", {}, (equal, equal)


def _shape(memristor: Memristor) -> np.ndarray:
    return np.array([steps_at(memristor, level) for level in np.linspace(0.05, 0.95, 10)]) / steps_at(memristor)


def _of_the_flaws(device: Memristor) -> Iterator[tuple[str, Overrides]]:
    def without(group: str, keys: list[str], value: float) -> Overrides:
        return {f"memristor.{group}.{key}": value for key in keys if getattr(getattr(device, group), key)}

    spreads = [field.name for field in dataclasses.fields(device.dispersion)]
    yield "device_to_device", without("dispersion", spreads, _NEGLIGIBLE)
    yield "cycle_to_cycle", without("noise", ["write", "step"], _NEGLIGIBLE)
    yield "read_noise", without("noise", ["read"], _NEGLIGIBLE)
    yield "stuck", without("stuck", ["at_min", "at_max"], 0.0)
    yield "drift", without("drift", ["nu"], 0.0)
