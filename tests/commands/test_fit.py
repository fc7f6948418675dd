import json
import math

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import curve_fit
from support import REPOSITORY, recordings, refusal, respike

from respike.commands.fit import main
from respike.data.pulses.ramps import Ramp, Ramps, read_ramps
from respike.errors import InputError
from respike.experiments.memristor_fit import fit
from respike.figures.memristor_fit import draw
from respike.models import memristor

DEVICE = {"alpha_p": 0.03, "alpha_m": 0.02, "beta_p": 2.5, "beta_m": -1.0, "G_min": 4e-6, "G_max": 40e-6}


def pulsed(alpha_p, alpha_m, beta_p, beta_m, G_min, G_max, pulses=150, unit=None):
    """Eq. 1 and 2, typed from the paper: a ramp up from G_min and a ramp down from G_max."""
    up, down, unit = [G_min], [G_max], unit or G_max
    for _ in range(pulses):
        up.append(min(up[-1] + unit * alpha_p * math.exp(-beta_p * (up[-1] - G_min) / (G_max - G_min)), G_max))
        down.append(max(down[-1] - unit * alpha_m * math.exp(-beta_m * (G_max - down[-1]) / (G_max - G_min)), G_min))
    return np.array(up), np.array(down)


def measured(*devices, noise=0.0, every=1, seed=0, **options):
    rng = np.random.default_rng(seed)
    directions = [
        [Ramp(np.arange(len(curve))[::every], rng.normal(curve, noise)[::every]) for curve in curves]
        for curves in zip(*devices, strict=True)
    ]
    return Ramps(*directions, **options)


def assert_recovers(found, device, within):
    for name, value in device.items():
        scale = {"beta_p": 3, "beta_m": 3, "G_min": device.get("G_max")}.get(name, value)
        assert float(found[name]) == approx(value, abs=within * scale), name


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


@pytest.fixture
def measurement(tmp_path):
    up, down = pulsed(**DEVICE)
    pd.DataFrame({"up (uS)": up * 1e6, "down (uS)": down * 1e6}).to_csv(tmp_path / "pulses.csv", index=False)
    return tmp_path / "pulses.csv"


def test_the_command_prints_one_object_and_writes_the_device_and_its_picture(measurement, tmp_path):
    done = respike("fit", measurement, "--output", "new/my device.yaml", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert_recovers(json.loads(done.stdout), DEVICE, within=1e-3)
    assert "1 ramp up of 151 readings" in done.stderr

    written = yaml.safe_load((tmp_path / "new/my device.yaml").read_text())
    paper = yaml.safe_load((REPOSITORY / "conf/memristor/querlioz2013.yaml").read_text())
    assert (written.pop("format"), written.keys()) == (1, paper.keys())
    assert written["dispersion"] == paper["dispersion"]
    assert float(written["G_max"].removesuffix("uS")) == approx(40, rel=1e-3)
    assert (tmp_path / "new/my device.png").read_bytes().startswith(b"\x89PNG")


def test_every_way_of_saving_one_measurement_gives_one_answer(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ramps = measured(pulsed(**DEVICE), noise=3e-7)
    up, down = ramps.up[0].conductance, ramps.down[0].conductance
    pd.DataFrame({"G up (nS)": up * 1e9, "G down (nS)": down * 1e9}).to_csv("a.csv", sep=";", decimal=",")
    np.savetxt("up.txt", up * -0.1)
    np.savetxt("down.txt", down * -0.1)
    with pd.ExcelWriter("c.xlsx") as book:
        pd.DataFrame({"R (MΩ)": 1e-6 / up}).to_excel(book, sheet_name="set", startrow=2)
        pd.DataFrame({"R (Ω)": 1 / down}).to_excel(book, sheet_name="reset")

    answers = []
    for command in "a.csv", "up.txt down.txt --read-voltage -100mV", "c.xlsx --sheet set --sheet reset":
        main(command.split())
        printed = json.loads(capsys.readouterr().out)
        answers.append([printed[name] for name in [*DEVICE, "rmse"]])
    assert answers[1:] == [approx(answers[0], rel=1e-4)] * 2


@pytest.mark.parametrize("name", ["device.yaml", "device.png"])
def test_an_input_is_never_overwritten(measurement, tmp_path, name):
    content = measurement.read_bytes()
    with pytest.raises(InputError, match="is an input"):
        main([str(measurement.rename(tmp_path / name)), "--output", str(tmp_path / "device.yaml")])
    assert (tmp_path / name).read_bytes() == content


@pytest.mark.parametrize("option", ["--read-voltage=0", "--unit=kg", "--range=5uS,1uS", "--turns=x", "--columns=dwn"])
def test_a_bad_option_is_named(measurement, option):
    with pytest.raises(InputError, match=option.split("=")[0]):
        main([str(measurement), option])


def test_a_refusal_is_one_line_and_writes_nothing(tmp_path):
    (tmp_path / "flat.csv").write_text("G (uS)\n" + "1.5\n" * 20)
    assert "flat.csv: column 'G' is flat" in refusal(respike("fit", "flat.csv", cwd=tmp_path))
    assert [path.name for path in tmp_path.iterdir()] == ["flat.csv"]
