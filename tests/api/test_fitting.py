import brian2
import numpy as np
import pandas as pd
import pytest
from brian2 import mV, siemens, uS
from pytest import approx
from support import recordings
from support.pulses import DEVICE, assert_recovers, pulsed

import respike
from respike.api.fitting import catalogue, load_device
from respike.configuration.composition import resolve
from respike.errors import InputError

UP, DOWN = pulsed(**DEVICE)

# Table II of the manual of MLP+NeuroSim V3.0: states, labels up and down, R_on and the on/off ratio.
PUBLISHED = {
    "jo2010": (97, 2.4, -4.88, 26e6, 12.5),
    "wu2018": (128, 0.04, -0.63, 100e3, 10),
    "park2013": (50, 3.68, -6.76, 23e6, 6.84),
    "woo2016": (40, 1.94, -0.61, 16.9e3, 4.43),
    "kuzum2012": (100, 0.105, 2.4, 4.71e3, 19.8),
    "choi2018": (64, 0.5, -0.5, 81e3, 50.2),
    "jerry2017": (32, 1.75, 1.46, 559.28e3, 45),
}


@pytest.mark.parametrize(
    ("readings", "options"),
    [
        ((UP * 1e6, list(DOWN * 1e6)), {"unit": "uS"}),
        ((UP * siemens, 1 / (DOWN * siemens)), {}),
        (([UP * siemens, DOWN[:90] * siemens],), {}),
        ((pd.DataFrame({"up (nA)": UP * 1e8, "down (nA)": DOWN * 1e8}),), {"read_voltage": 100 * mV}),
        ((pd.Series(np.r_[UP, DOWN[1:]], name="G (S)"),), {"turns": 150}),
        (({"a": UP / 4e-5, "b": DOWN / 4e-5},), {"range": (4 * uS, 40 * uS)}),
    ],
)
def test_readings_may_come_from_python(readings, options):
    assert_recovers(respike.fit(*readings, **options).summary(), DEVICE, within=1e-3)


def test_a_device_goes_into_a_config_and_through_its_file_unchanged(tmp_path):
    device = respike.fit(states=(30, 20), nonlinearity=(1, -2), on_off=5, r_on=1e4, pulse_width="2us")
    device.save(tmp_path / "mine.yaml")
    assert load_device(tmp_path / "mine.yaml").config == device.config
    for option in device.config, str(tmp_path / "mine.yaml"):
        assert (
            load_device(resolve({"experiment": "querlioz2013", "memristor": option})["memristor"]).config
            == device.config
        )


def test_a_fit_writes_nothing_and_leaves_brian2_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = brian2.get_device(), dict(brian2.prefs), np.random.get_state()[1].tolist()
    respike.fit(UP, DOWN)
    assert (brian2.get_device(), dict(brian2.prefs), np.random.get_state()[1].tolist()) == before
    assert not list(tmp_path.iterdir())


def test_a_notebook_shows_the_picture_the_figures_and_the_warnings_as_text(tmp_path):
    np.savetxt(tmp_path / "<b>.txt", UP)
    shown = respike.fit(tmp_path / "<b>.txt")._repr_html_()
    for part in "data:image/png", "On/off ratio", "no ramp goes down", "&lt;b&gt;":
        assert part in shown


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((), {}, "either measurements"),
        ((UP,), {"states": 10}, "either measurements"),
        ((), {"states": 10, "on_off": 3}, "--nonlinearity and --r-on"),
        ((), {"states": 10, "on_off": 3, "r_on": "26mOhm", "nonlinearity": (1, 1)}, "capital M"),
        ((UP,), {"read_voltage": 3 * uS}, "--read-voltage"),
        ((), {"states": 10, "law": "exponential"}, "do not go with"),
        ((UP,), {"law": "cubic"}, "--law"),
        ((UP * mV,), {}, "no column holds conductance"),
        ((3.0,), {}, "no array"),
        (([],), {}, "no array"),
        (("missing.npy",), {}, "missing.npy"),
    ],
)
def test_bad_input_is_named(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        respike.fit(*arguments, **options)


def test_flat_traces_among_enough_others_are_stuck_devices():
    device = respike.fit([UP] * 7 + [0 * UP + 4e-6] * 2 + [0 * UP + 40e-6])
    assert device.config["stuck"] == {"at_min": 0.2, "at_max": 0.1}


def test_a_label_gives_the_ramp_that_neurosim_tabulates():
    ramps = load_device("jo2010").curves.groupby("direction")["conductance"]
    pulse, low, high = np.arange(98) / 97, 1 / 26e6 / 12.5, 1 / 26e6
    for direction, order, A in ("up", 1, 0.499181), ("down", -1, -0.200303):
        expected = low + (high - low) * (1 - np.exp(-pulse / A)) / (1 - np.exp(-1 / A))
        assert ramps.get_group(direction).to_numpy()[::order] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_catalogue_has_the_published_figures(name):
    device = catalogue()[name]
    merit = [device.merit[key] for key in ("states_up", "nonlinearity_up", "nonlinearity_down")]
    found = [*merit, float(1 / device.memristor.G_max), device.merit["on_off_ratio"]]
    assert found == approx(PUBLISHED[name], rel=1e-4, abs=0.006)
    assert "NeuroSim" in device.memristor.source


@pytest.mark.parametrize(
    ("name", "files", "volts"),
    [("crosssim", ["crosssim_set.csv", "crosssim_reset.csv"], 0.1), ("gong2018", ["gong_et_al.csv"], None)],
)
def test_the_catalogue_has_our_fits_of_the_measured_devices(name, files, volts):
    fitted = respike.fit(*(recordings("memristor") / file for file in files), read_voltage=volts)
    assert load_device(name).merit == approx(fitted.merit, rel=0.02)


def test_figures_of_merit_hold_for_any_law():
    config = load_device("ideal").config
    straight = load_device(config | {"G_min": "0.2uS", "alpha_p": 1e-5, "alpha_m": 0.04}).merit
    assert list(straight.values())[:7] == approx([5, 80_000, 20, 0, 0, 0, 4000], abs=1.01e-3, rel=1e-4)
    # Lewden's law leaves nine tenths of the way at each pulse.
    assert load_device("lewden2019").merit["states_up"] == np.ceil(np.log(0.01) / np.log(0.9))
    dead = load_device(config | {"alpha_p": 0, "G_min": "0S"}).merit
    assert (dead["states_up"], dead["asymmetry"], dead["on_off_ratio"]) == (0, None, None)
