"""Devices under pulses, typed from Querlioz et al. 2013 and independent of `models/`."""

import math

import numpy as np
from pytest import approx

DEVICE = {"alpha_p": 0.03, "alpha_m": 0.02, "beta_p": 2.5, "beta_m": -1.0, "G_min": 4e-6, "G_max": 40e-6}


def pulsed(alpha_p, alpha_m, beta_p, beta_m, G_min, G_max, pulses=150, unit=None, write_noise=0.0, rng=None):
    """Eq. 1 and 2: a ramp up from G_min and a ramp down from G_max."""
    up, down, unit, span = [G_min], [G_max], unit or G_max, G_max - G_min
    errors = rng.normal(0, write_noise * span, (pulses, 2)) if write_noise else np.zeros((pulses, 2))
    for error_up, error_down in errors.tolist():
        raised = up[-1] + unit * alpha_p * math.exp(-beta_p * (up[-1] - G_min) / span) + error_up
        lowered = down[-1] - unit * alpha_m * math.exp(-beta_m * (G_max - down[-1]) / span) + error_down
        up.append(min(max(raised, G_min), G_max))
        down.append(min(max(lowered, G_min), G_max))
    return np.array(up), np.array(down)


def assert_recovers(found, device, within):
    for name, value in device.items():
        scale = {"beta_p": 3, "beta_m": 3, "G_min": device.get("G_max")}.get(name, value)
        assert float(found[name]) == approx(value, abs=within * scale), name
