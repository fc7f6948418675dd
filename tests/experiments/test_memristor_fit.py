import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import curve_fit
from scipy.signal import lfilter
from support import recordings
from support.pulses import DEVICE, assert_recovers, pulsed

from respike.data.pulses.ramps import Ramp, Ramps, read_ramps
from respike.experiments.memristor_fit import fit
from respike.figures.memristor_fit import draw
from respike.models import memristor


def measured(*devices, noise=0.0, every=1, seed=0, **options):
    rng = np.random.default_rng(seed)
    directions = [
        [Ramp(np.arange(len(curve))[::every], rng.normal(curve, noise)[::every]) for curve in curves]
        for curves in zip(*devices, strict=True)
    ]
    return Ramps(*directions, **options)


@settings(max_examples=10)
@given(
    alpha=st.floats(0.02, 0.05),
    beta_p=st.floats(-2, 3),
    beta_m=st.floats(-2, 3),
    ratio=st.floats(0.01, 0.5),
    G_max=st.sampled_from([1e-9, 1e-5, 1e-2]),
    seed=st.integers(0, 99),
)
def test_known_parameters_are_recovered_from_noisy_ramps(alpha, beta_p, beta_m, ratio, G_max, seed):
    step = alpha * (1 - ratio)
    device = dict(zip(DEVICE, (step, step / 2, beta_p, beta_m, ratio * G_max, G_max), strict=True))
    result = fit(measured(pulsed(**device), noise=0.005 * (1 - ratio) * G_max, seed=seed))
    assert_recovers(vars(result.memristor), device, within=0.08)
    assert result.rmse == approx(0.005, rel=0.2)


@pytest.mark.parametrize(("pulses", "every", "slower"), [(150, 1, 1), (20_000, 100, 100)])
def test_clean_ramps_give_their_parameters_even_if_read_only_now_and_then(pulses, every, slower):
    device = DEVICE | {"alpha_p": 0.03 / slower, "alpha_m": 0.02 / slower}
    assert_recovers(vars(fit(measured(pulsed(**device, pulses=pulses), every=every)).memristor), device, within=1e-3)


def test_several_devices_give_their_dispersion():
    rng = np.random.default_rng(1)
    spreads = {"alpha_p": 0.2, "alpha_m": 0.1, "G_min": 0.25, "G_max": 0.05}
    drawn = pd.DataFrame({name: value * rng.normal(1, spreads.get(name, 0), 25) for name, value in DEVICE.items()})
    devices = [pulsed(**row, unit=drawn.G_max.mean()) for row in drawn.to_dict("records")]
    found = fit(measured(*devices, noise=2e-7)).memristor
    assert_recovers(vars(found), drawn.mean().to_dict(), within=0.02)
    dispersion = {name: getattr(found.dispersion, name) for name in spreads}
    assert dispersion == approx((drawn.std() / drawn.mean())[list(spreads)].to_dict(), rel=0.1)


def test_a_device_that_never_saturates_gets_the_range_that_it_covered():
    up, _ = pulsed(**DEVICE, pulses=40)
    result = fit(Ramps(measured((up, up), noise=3e-7).up, []))
    assert float(result.memristor.G_max) == approx(up[-1], rel=0.02)
    assert result.memristor.beta_p == approx(2.5 * np.ptp(up) / 36e-6, abs=0.2)


def test_an_edited_equation_changes_the_fit(monkeypatch):
    monkeypatch.setitem(memristor.POTENTIATION, "exponential", f"2 * ({memristor.POTENTIATION['exponential']})")
    found = fit(measured(pulsed(**DEVICE))).memristor
    assert (found.alpha_p, found.alpha_m) == approx((0.015, 0.02), rel=1e-3)


def test_one_direction_is_mirrored_and_marked_as_assumed():
    result = fit(Ramps(measured(pulsed(**DEVICE)).up, []))
    assert (result.memristor.alpha_m, result.memristor.beta_m) == approx((0.03, 2.5), rel=0.01)
    assert result.assumed == ("alpha_m", "beta_m")


def test_normalised_ramps_take_a_given_range_or_a_nominal_one():
    weights = measured([(curve - 22e-6) / 18e-6 for curve in pulsed(**DEVICE)], in_siemens=False)
    assert_recovers(vars(fit(weights, bounds=(4e-6, 40e-6)).memristor), DEVICE, within=1e-3)
    nominal = fit(weights)
    expected = DEVICE | {"alpha_p": 0.03 / 0.9, "alpha_m": 0.02 / 0.9, "G_min": 1e-10, "G_max": 1e-6}
    assert_recovers(vars(nominal.memristor), expected, within=1e-3)
    assert nominal.assumed == ("G_min", "G_max")


def closed_form(ramp, span, beta):
    """The exponent and the squared error of the equations' solution for small steps, which never saturates."""

    def curve(pulse, start, step, beta):
        return start + span * np.log1p(np.maximum(step * beta * pulse, -0.999)) / beta

    found, _ = curve_fit(curve, ramp.pulse, ramp.conductance, [ramp.conductance[0], 0.3 / ramp.pulse[-1], beta])
    return found[2], np.sum((curve(ramp.pulse, *found) - ramp.conductance) ** 2)


def test_a_smooth_measured_device_gives_the_exponents_of_the_closed_form():
    folder = recordings("memristor")
    ramps = read_ramps(folder / "crosssim_set.csv", folder / "crosssim_reset.csv", read_voltage=0.1)
    result = fit(ramps)
    span = float(result.memristor.G_max - result.memristor.G_min)
    beta_p = np.mean([closed_form(ramp, span, -1)[0] for ramp in ramps.up])
    beta_m = np.mean([closed_form(ramp, -span, 1)[0] for ramp in ramps.down])
    assert (result.memristor.beta_p, result.memristor.beta_m) == approx((beta_p, beta_m), abs=0.1)
    assert beta_p < -1 and result.rmse < 0.01


def test_a_noisy_measured_device_is_fitted_at_least_as_well_as_by_the_closed_form():
    ramps = read_ramps(recordings("memristor") / "gong_et_al.csv")
    result = fit(ramps)
    span = np.ptp(result.table.fitted)
    (_, error_up), (beta_m, error_down) = closed_form(ramps.up[0], span, -1), closed_form(ramps.down[0], -span, 1)
    assert np.sum((result.table.measured - result.table.fitted) ** 2) <= error_up + error_down
    assert result.memristor.beta_m == approx(beta_m, abs=0.2)  # the closed form may start above G_max
    assert result.memristor.beta_p < 0


def test_the_picture_shows_data_fit_and_residuals_with_units():
    up, down = pulsed(**DEVICE)
    rising, _, residuals, _ = draw(fit(measured((up, down))).table).axes
    assert rising.get_ylabel() == "Conductance (µS)"
    assert [line.get_ydata() for line in rising.lines] == [approx(up * 1e6, rel=1e-3)] * 2
    assert residuals.lines[0].get_ydata() == approx(0, abs=0.05)


def noisy(count, write, read, spread=0.0, seed=0):
    """Devices whose steps vary by `spread`, and the spread that was drawn."""
    rng, span = np.random.default_rng(seed), DEVICE["G_max"] - DEVICE["G_min"]
    factors = rng.normal(1, spread, count)
    steps = [{"alpha_p": 0.03 * factor, "alpha_m": 0.007 * factor} for factor in factors]
    devices = [pulsed(**DEVICE | step, pulses=100, write_noise=write, rng=rng) for step in steps]
    return measured(*devices, noise=read * span, seed=seed), factors.std() / factors.mean()


@pytest.mark.parametrize(("write", "read"), [(0, 0.02), (0.01, 0), (0.01, 0.01), (0.005, 0.02)])
def test_write_noise_and_read_noise_are_told_apart_and_are_no_dispersion(write, read):
    found = fit(noisy(12, write, read)[0]).memristor
    assert (found.noise.write, found.noise.read) == approx((write, read), rel=0.25, abs=1e-9)
    assert found.law == "exponential"
    assert max(found.dispersion.alpha_p, found.dispersion.alpha_m) < 0.05


def test_spread_between_devices_is_found_under_both_kinds_of_noise():
    ramps, spread = noisy(30, write=0.008, read=0.01, spread=0.2)
    found = fit(ramps).memristor
    # One estimate from 30 noisy devices scatters by about 0.03.
    assert (found.dispersion.alpha_p, found.dispersion.alpha_m) == approx((spread, spread), abs=0.06)
    assert (found.noise.write, found.noise.read) == approx((0.008, 0.01), rel=0.2)


def test_a_flicker_that_fades_is_read_noise():
    rng = np.random.default_rng(0)
    slow = DEVICE | {"alpha_p": 0.003, "alpha_m": 0.0006}
    flicker = lfilter([0.03 * 36e-6 * math.sqrt(1 - 0.85**2)], [1, -0.85], rng.standard_normal((2, 1001)))
    found = fit(measured(pulsed(**slow, pulses=1000) + flicker)).memristor
    assert (found.noise.write, found.noise.read) == approx((0, 0.03), rel=0.15)


@settings(max_examples=5)
@given(seed=st.integers(0, 99))
def test_one_random_walk_is_not_taken_for_another_law(seed):
    assert fit(noisy(1, write=0.01, read=0.005, seed=seed)[0]).memristor.law == "exponential"


def stepped(memristor, direction, pulses):
    """The ramp that the model gives the fitted device, in siemens."""
    path = [memristor.lowest if direction == "up" else 1.0]
    for _ in range(pulses):
        up, down = memristor.steps(path[-1])
        path.append(np.clip(path[-1] + (up if direction == "up" else -down), memristor.lowest, 1))
    return np.array(path) * float(memristor.G_max)


@pytest.mark.parametrize("noise", [0, 2e-7])
def test_a_slow_start_gets_the_piecewise_law_and_bounds_within_the_readings(noise):
    up = 3e-6 + 37e-6 * (1 - np.exp(-((np.arange(61) / 22) ** 1.7)))
    ramps = measured((up, 43e-6 - up), noise=noise)
    result = fit(ramps)
    assert result.memristor.law == "piecewise"
    assert (float(result.memristor.G_min), float(result.memristor.G_max)) == approx((3e-6, 40e-6), abs=5e-7)
    assert stepped(result.memristor, "up", 60) == approx(up, abs=1e-6)
    forced = fit(ramps, law="exponential").memristor
    assert forced.law == "exponential" and float(forced.G_min) >= min(
        r.conductance.min() for r in ramps.up + ramps.down
    )


def test_a_first_pulse_that_jumps_is_named_and_followed():
    up, down = pulsed(**DEVICE, pulses=140)
    down = np.r_[down[0], down[18:45]]
    result = fit(measured((up, down)))
    assert any("first pulse of depression jumps" in warning for warning in result.warnings)
    assert stepped(result.memristor, "down", len(down) - 1) == approx(down, abs=2e-7)


def test_a_device_with_two_levels_is_called_binary():
    up = np.repeat([2e-6, 40e-6], [8, 12])
    result = fit(measured((up, up[::-1]), noise=3e-7))
    assert_recovers(vars(result.memristor), {"alpha_p": 0.95, "alpha_m": 0.95, "G_min": 2e-6, "G_max": 40e-6}, 0.01)
    assert "binary" in result.warnings[0]


def test_ramps_of_different_kinds_raise_a_doubt():
    devices = [pulsed(**DEVICE | {"alpha_p": alpha}) for alpha in (0.02, 0.02, 0.025, 0.3)]
    assert any("differ too much in alpha_p" in warning for warning in fit(measured(*devices)).warnings)


def test_a_ramp_over_decades_is_followed_and_is_no_noise():
    up = np.geomspace(1e-9, 1e-5, 60)
    found = fit(measured((up, up[::-1]))).memristor
    assert stepped(found, "up", 59) == approx(up, abs=3e-7)
    assert found.noise.write == 0
