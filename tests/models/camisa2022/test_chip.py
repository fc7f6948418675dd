import numpy as np
import pytest
from brian2 import ms
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from support import settings_of

from respike.errors import InputError
from respike.experiments.camisa2022 import competition, neuron, pairing
from respike.models.camisa2022.bench import pairs
from respike.models.camisa2022.chip import gate_values, neuron_values


@pytest.fixture(scope="module")
def biased():
    return neuron.run(settings_of("experiment=camisa2022_neuron"))


def test_the_period_is_that_of_a_leaky_integrator_plus_the_spike(biased):
    currents, tau, capacitance = biased.arrays["currents"], 0.1, 100e-15
    aim = currents * tau / capacitance
    start = currents * 1e-4 / capacitance  # the bias against M_K
    assert_allclose(1 / biased.arrays["rates"], 3e-3 + tau * np.log((aim - start) / (aim - 0.2)), atol=1.1e-4)


def test_the_trimmed_neuron_spends_the_measured_power_on_91_spikes_a_second(biased):
    assert biased.metrics["rate"] == pytest.approx(91, abs=0.5)
    assert 1e15 * biased.metrics["energy_per_spike"] == pytest.approx(20_000 / 91, rel=0.005)


def test_a_spike_goes_to_the_supply_for_1_ms_and_then_down_for_2(biased):
    V, sodium, potassium = (biased.arrays[name] for name in ("V", "sodium", "potassium"))
    first = sodium.argmax()
    assert V[first - 1] < 0.2 <= V[first]
    assert (sodium - potassium)[first : first + 31].tolist() == [1] * 10 + [-1] * 20 + [0]
    assert_allclose(V[[first + 10, first + 30]], [0.4, 0], atol=0.005)


def tunnelled(delay):
    """The weight after a pair, from the overlap of opposite phases and Fowler-Nordheim's law."""
    overlap = max(0, min(abs(delay), 5e-3, 30e-3 - abs(delay)))
    growth = solve_ivp(lambda t, W: 1e9 * np.exp(-175 / (1.9 * 4.5 - W)), (0, overlap), [0.0], rtol=1e-8, atol=1e-12)
    return np.sign(delay) * growth.y[0, -1]


@pytest.mark.parametrize("shift", [0, 20])
def test_the_window_follows_the_overlap_of_the_waveforms(shift):
    outcome = pairing.run(settings_of("experiment=camisa2022_pairing", f"model.waveform.shift={shift}ms"))
    delay, change = outcome.arrays["delay"], outcome.arrays["weight_change"]
    assert_allclose(delay, np.arange(-50, 69, 2) / 1000, atol=1e-9)
    assert_allclose(change, [tunnelled(each - shift / 1000) for each in delay], atol=5e-6)
    assert outcome.metrics["crossing"] == pytest.approx(shift / 1000, abs=1e-6)
    # The second presynaptic spike reads what was stored.
    assert_allclose(outcome.arrays["read_change"], np.tanh(change / 0.08), atol=1e-6)
    assert 1e15 * outcome.metrics["read_charge"] == pytest.approx(2.5)


def test_a_second_spike_within_the_shift_does_not_lose_the_waveform_of_the_first():
    settings = settings_of("experiment=camisa2022_pairing", "model.waveform.shift=20ms")
    chip = settings.model
    values = neuron_values(chip, "pre", presynaptic=True) | neuron_values(chip, "post") | gate_values(chip, "gates")
    times = {"pre.first": 1 * ms, "pre.again": 11 * ms, "post.first": -1}
    wave = settings.engine.build(pairs, 1).run(70 * ms, values=values | times)["pre_traces.V_wave"][:, 0]
    assert wave[[150, 230, 280, 330, 500, 650]].tolist() == [0, -4.5, 4.5, -4.5, 4.5, 0]


@pytest.mark.parametrize(("shift", "learns"), [("0ms", True), ("20ms", False)])
def test_the_shift_defeats_competitive_learning(shift, learns):
    metrics = competition.run(settings_of("experiment=camisa2022_competition", f"model.waveform.shift={shift}")).metrics
    assert metrics["untrained_rate"] < 0.9
    assert metrics["recognition_rate"] >= 0.9 if learns else metrics["recognition_rate"] <= 0.5


@pytest.mark.parametrize(
    ("experiment", "override", "words"),
    [
        ("_neuron", "model.neuron.V_th=0.5V", "between V_down"),
        ("_neuron", "bias.rate=400Hz", "leaves no time"),
        ("_pairing", "delays.step=1ns", "delays.step must be at least 1us"),
        ("_pairing", "delays.step=1us", "too many"),
        ("_pairing", "delays.last=-60ms", "before first"),
        ("", "rule.N_th=12", "layers.slots"),
        ("", "layers.slot=1ms", "T_spike"),
        ("", "costs.spike.energy=20pW", "costs.spike.energy"),
        ("", "data.unit=kg", "m/s2"),
    ],
)
def test_settings_that_cannot_work_are_refused(experiment, override, words):
    with pytest.raises(InputError, match=words):
        settings_of(f"experiment=camisa2022{experiment}", override)
