"""The figures of merit that device papers quote: those of a device, and the device that has given ones.

The nonlinearity labels are NeuroSim's (Chen, Peng and Yu, user manual of MLP+NeuroSim V3.0). Its ramp is
(1 - exp(-n / A)) / (1 - exp(-1 / A)), with the pulse number n from 0 to 1, and a depression runs along it backwards.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from brian2 import siemens
from scipy.optimize import brentq, minimize_scalar

from respike.models.memristor import Dispersion, Memristor, Noise

MERIT = {
    "on_off_ratio": ("On/off ratio", "G_max over G_min."),
    "states_up": ("States up", "The pulses that take the mean device from G_min to G_max."),
    "states_down": ("States down", "The pulses that take it from G_max to G_min."),
    "nonlinearity_up": ("Nonlinearity up", "NeuroSim's label: 0 is a straight ramp, and above 0 the steps shrink."),
    "nonlinearity_down": ("Nonlinearity down", "NeuroSim's label: 0 is a straight ramp, and below 0 the steps shrink."),
    "asymmetry": ("Asymmetry", "The widest gap between the ramp up and the reversed ramp down, over the range."),
    "step_ratio": ("Step down over step up", "In the middle of the range."),
    "cycle_to_cycle": ("Cycle-to-cycle variation", "The standard deviation that a pulse adds, over the range."),
    "read_noise": ("Read noise", "The standard deviation of a reading, over the range."),
    "device_to_device": ("Device-to-device variation", "The standard deviation of the steps, over their mean."),
}
MAX_LABEL = 9.0

_SHARES = "cycle_to_cycle", "read_noise", "device_to_device"
# A label is the largest gap between a ramp and the straight line, in this unit. That gives NeuroSim's table of A.
_GAP_PER_LABEL = 0.07 * np.sqrt(2)
_MAX_RATE = 200  # of 1 / A; a label of 9 is 44
_GRID = np.linspace(0, 1, 2001)
_SINGLE_PULSES = 2000  # a longer ramp is integrated
_NEARLY_THERE = 0.99


def figures_of_merit(memristor: Memristor) -> dict[str, float | None]:
    """The figures that `MERIT` defines. None stands for one that the device does not have, as if it never moves."""
    (pulse_up, up), (pulse_down, down) = mean_ramp(memristor, "up"), mean_ramp(memristor, "down")
    step_up, step_down = (float(_steps(memristor, direction, np.array([0.5]))[0]) for direction in ("up", "down"))
    merit: dict[str, float | None] = dict.fromkeys(MERIT)
    if float(memristor.G_min):
        merit["on_off_ratio"] = float(memristor.G_max / memristor.G_min)
    merit |= {"states_up": int(pulse_up[-1]), "states_down": int(pulse_down[-1])}
    if len(up) > 2:
        merit["nonlinearity_up"] = round(_nonlinearity(pulse_up, up), 2) + 0.0
    if len(down) > 2:
        merit["nonlinearity_down"] = 0.0 - round(_nonlinearity(pulse_down, down), 2)
    if step_up and step_down and len(up) > 1 and len(down) > 1:
        rising = np.interp(_GRID * pulse_up[-1], pulse_up, up)
        falling = 1 - np.interp(_GRID * pulse_down[-1], pulse_down, down)
        merit |= {"asymmetry": float(np.abs(rising - falling[::-1]).max()), "step_ratio": step_down / step_up}
    noise, dispersion = memristor.noise, memristor.dispersion
    return merit | {
        "cycle_to_cycle": float(np.hypot(noise.write, noise.step * (step_up + step_down) / 2)),
        "read_noise": noise.read,
        "device_to_device": (dispersion.alpha_p + dispersion.alpha_m) / 2,
    }


def describe(merit: Mapping[str, float | None]) -> list[tuple[str, str]]:
    """The label and the written value of each figure."""

    def written(name: str, value: float | None) -> str:
        if value is None:
            return "undefined"
        return (
            f"{100 * value:.2g}%"
            if name in _SHARES and value < 1
            else f"{value:,.0f}"
            if value > 99
            else f"{value:.3g}"
        )

    return [(MERIT[name][0], written(name, value)) for name, value in merit.items()]


def mean_ramp(memristor: Memristor, direction: str) -> tuple[np.ndarray, np.ndarray]:
    """Pulse numbers, and the share of the range that the mean device has travelled from its starting bound.

    If the steps vanish on the way, as those of the linear law do, the ramp ends at 99% of the way to that point.
    """
    steps = _steps(memristor, direction, _GRID)
    stalls = _GRID[steps <= 1e-12 * np.maximum.accumulate(steps)]
    end = _NEARLY_THERE * stalls[0] if len(stalls) else 1 - 1e-6
    way = [0.0]
    while way[-1] < end and len(way) <= _SINGLE_PULSES:
        way.append(min(way[-1] + np.interp(way[-1], _GRID, steps), 1))
    if way[-1] >= end:
        return np.arange(len(way)), np.array(way)
    rest = np.linspace(way[-1], end, 2001)
    pulses = _SINGLE_PULSES + np.cumsum(np.diff(rest) / _steps(memristor, direction, (rest[1:] + rest[:-1]) / 2))
    return np.r_[np.arange(len(way)), np.ceil(pulses)], np.r_[way, rest[1:]]


def _steps(memristor: Memristor, direction: str, way: np.ndarray) -> np.ndarray:
    """The step of the mean device as a share of the range, once it has travelled the share `way` of it."""
    floor = float(memristor.G_min / memristor.G_max)
    level = way if direction == "up" else 1 - way
    return memristor.steps(floor + (1 - floor) * level)[direction == "down"] / (1 - floor)


def _neurosim_ramp(pulse: np.ndarray | float, rate: float) -> np.ndarray:
    """`rate` is 1 / A."""
    return np.expm1(-(rate or 1e-9) * np.asarray(pulse)) / np.expm1(-(rate or 1e-9))


def _label(rate: float) -> float:
    return float(np.sign(rate) * np.abs(_neurosim_ramp(_GRID, rate) - _GRID).max() / _GAP_PER_LABEL)


def _nonlinearity(pulse: np.ndarray, way: np.ndarray) -> float:
    """The label of NeuroSim's ramp that is nearest to this one."""
    shares = np.linspace(0, 1, int(min(pulse[-1], _SINGLE_PULSES)) + 1)
    ramp = np.interp(shares * pulse[-1], pulse, way / way[-1])
    best = minimize_scalar(
        lambda scaled: np.sum((_neurosim_ramp(shares, np.sinh(scaled)) - ramp) ** 2),
        bounds=np.arcsinh([-_MAX_RATE, _MAX_RATE]),
    )
    return _label(np.sinh(best.x))


def device_with(
    states: tuple[int, int], nonlinearity: tuple[float, float], g_min: float, g_max: float, cycle_to_cycle: float
) -> Memristor:
    """The device whose ramps up and down are NeuroSim's, pulse for pulse. Conductances are in siemens.

    NeuroSim's step is linear in the conductance, so the piecewise law needs only its two ends.
    """
    ends = np.array([0.0, 1.0])
    laws: dict[str, Any] = {}
    for suffix, count, label in zip("pm", states, (nonlinearity[0], -nonlinearity[1]), strict=True):
        rate = brentq(lambda rate, label=label: _label(rate) - label, -_MAX_RATE, _MAX_RATE)
        steps = _neurosim_ramp(1 / count, rate) * np.exp(-rate * ends)
        laws |= piecewise(suffix, ends, steps * (1 - g_min / g_max))
    return Memristor(
        law="piecewise",
        G_min=g_min * siemens,
        G_max=g_max * siemens,
        dispersion=Dispersion(0.0, 0.0, 0.0, 0.0),
        noise=Noise(write=cycle_to_cycle),
        **laws,
    )


def piecewise(suffix: str, way: np.ndarray, steps: np.ndarray) -> dict[str, Any]:
    """The keys of one direction, "p" or "m", of the piecewise law through these steps, which are shares of G_max.

    The law ignores beta. It is set, with alpha, to the nearest Eq. 1 or 2, so that devices of both laws compare.
    """
    dense = np.interp(_GRID, way, steps)
    slope, offset = np.polyfit(_GRID, np.log(dense), 1, w=np.sqrt(dense))
    alpha = min(float(np.exp(offset)), 1.0)
    curve = tuple((float(x), float(step / alpha)) for x, step in zip(way, steps, strict=True))
    return {f"alpha_{suffix}": alpha, f"beta_{suffix}": float(np.clip(-slope, -50, 50)), f"curve_{suffix}": curve}
