"""A device in its circuit, against closed forms and the statistics that its parameters promise."""

import numpy as np
import pytest
from brian2 import Network, NeuronGroup, ms
from hypothesis import given
from hypothesis import strategies as st
from support import settings_of

from respike.engines import Engine
from respike.errors import InputError
from respike.models import memristor as device_equations
from respike.models.derivations import joined
from respike.models.synapse import Synapse

COUNT = 20_000
RULE = "int(active) * {potentiation} - int(not active) * {depression}"
EVEN = "memristor=ideal", "memristor.G_min=500nS"  # steps of 0.01 in a range of 0.5
PIECEWISE = "memristor.law=piecewise", "memristor.curve_m=[[0,1],[1,0]]"


def bench(synapse):
    """Devices that are each read, and then have an event, in every step."""
    variables = joined(
        synapse.crossbar_variables(), synapse.output_variables(), "active : boolean\nlearning : 1\nw : 1"
    )
    devices = NeuronGroup(COUNT, variables, dt=1 * ms, name="devices")
    devices.run_regularly(joined(synapse.read(), f"w = {synapse.weight}", synapse.program(RULE)), name="event")
    return Network(devices)


def after(events, *overrides, G=0.75, active=True, learning=1):
    settings = settings_of("experiment=querlioz2013", *overrides)
    synapse = Synapse.of(settings.memristor, settings.circuit)
    values = synapse.device_values(settings.memristor, COUNT, np.random.default_rng(0))
    values |= synapse.output_values(settings.memristor, settings.circuit, COUNT)
    values |= {"G": G, "active": active, "learning": learning}
    simulation = Engine("brian2", "numpy").build(bench, synapse)
    state = simulation.run(events * ms, values={f"devices.{name}": value for name, value in values.items()})
    return {name.partition(".")[2]: array for name, array in state.items()}


def device(*overrides):
    return settings_of("experiment=querlioz2013", *overrides).memristor


@pytest.mark.parametrize(("active", "pulses"), [(True, 7), (False, 2)])
def test_the_pulses_of_a_burst_act_one_after_another(active, pulses):
    end = after(3, "memristor=lewden2019", "circuit.pulses_up=7", "circuit.pulses_down=2", active=active)
    bound = 1 if active else 0.01
    np.testing.assert_allclose(end["G"], bound + (0.75 - bound) * 0.9 ** (3 * pulses))
    assert (end["writes"] == 3 * pulses).all()


def test_each_device_and_event_has_a_chance_of_its_own():
    active = np.arange(COUNT) % 2 == 0
    end = after(16, *EVEN, "circuit.probability_up=0.125", "circuit.probability_down=0.5", active=active)
    np.testing.assert_allclose(end["G"], 0.75 + np.where(active, 0.01, -0.01) * end["writes"])
    for writes, chance in (end["writes"][active], 0.125), (end["writes"][~active], 0.5):
        assert (writes.mean(), writes.var()) == pytest.approx((16 * chance, 16 * chance * (1 - chance)), rel=0.04)


@pytest.mark.parametrize(("kind", "size", "sigma"), [("write", 0.02, 0.02 * 0.5), ("step", 0.5, 0.5 * 0.01)])
@pytest.mark.parametrize(("events", "pulses"), [(1, 1), (4, 1), (1, 4)])
def test_the_variance_of_cycle_noise_grows_with_the_pulses(kind, size, sigma, events, pulses):
    G = after(events, *EVEN, f"memristor.noise.{kind}={size}", f"circuit.pulses_down={pulses}", active=False)["G"]
    assert G.mean() == pytest.approx(0.75 - 0.01 * events * pulses, abs=4e-4)
    assert G.std() == pytest.approx(sigma * np.sqrt(events * pulses), rel=0.02)


def test_read_noise_is_new_at_each_read_and_leaves_the_conductance():
    noisy = *EVEN, "memristor.noise.read=0.1", "memristor.noise.write=0.1"
    first, second = (after(reads, *noisy, learning=0) for reads in (1, 2))
    assert (second["G"] == 0.75).all()
    assert (first["w"].mean(), first["w"].std()) == pytest.approx((0.75, 0.05), abs=0.001)
    assert abs(np.corrcoef(first["w"], second["w"])[0, 1]) < 0.03


def test_a_reference_is_subtracted_and_the_highest_conductance_keeps_its_weight():
    G = np.resize([0.5, 0.6, 1], COUNT)
    np.testing.assert_allclose(after(1, *EVEN, "circuit.reference=0.2", G=G)["w"][:3], [-0.25, 0, 1], atol=1e-12)


def test_a_first_pulse_jumps_by_the_piecewise_law():
    G = np.linspace(0.5, 0.99, COUNT)
    curve = *EVEN, *PIECEWISE, "memristor.curve_p=[[0,20],[0.1,1],[0.8,0.5]]"
    up = np.interp(2 * G - 1, [0, 0.1, 0.8], [0.2, 0.01, 0.005])
    np.testing.assert_allclose(after(1, *curve, G=G)["G"] - G, up)
    np.testing.assert_allclose(G - after(1, *curve, G=G, active=False)["G"], 0.01 * (2 * G - 1), atol=1e-15)


@given(st.dictionaries(st.integers(0, 100), st.floats(0, 50), min_size=2, max_size=8))
def test_the_piecewise_law_interpolates_any_curve(points):
    curve = [[x / 100, factor] for x, factor in sorted(points.items())]
    memristor, x = device(*EVEN, *PIECEWISE, f"memristor.curve_p={curve}"), np.linspace(0, 1, 41)
    np.testing.assert_allclose(memristor.steps(0.5 + x / 2)[0], 0.01 * np.interp(x, *np.transpose(curve)), atol=1e-12)


def test_an_edited_law_may_be_a_sum(monkeypatch):
    monkeypatch.setitem(device_equations.DEPRESSION, "linear", "alpha_m / 2 + 0.02")
    np.testing.assert_allclose(after(1, "memristor=lewden2019", "memristor.noise.read=0.1", active=False)["G"], 0.68)


@pytest.mark.parametrize("active", [True, False])
def test_stuck_devices_stay_at_their_bound(active):
    end = after(2, *EVEN, "memristor.stuck.at_min=0.1", "memristor.stuck.at_max=0.3", active=active)
    shares = [np.isclose(end["G"], G, atol=2e-5).mean() for G in (0.5, 1, 0.77 if active else 0.73)]
    assert shares == pytest.approx([0.1, 0.3, 0.6], abs=0.01)


def test_each_device_has_its_own_exponent_and_keeps_its_sign():
    shape = "memristor.beta_p=-2", "memristor.dispersion.beta_p=0.25"
    exponents = np.log((after(1, *EVEN, *shape)["G"] - 0.75) / 0.01) / -0.5
    assert (exponents.mean(), exponents.std()) == pytest.approx((-2, 0.5), abs=0.015)


def test_a_new_feature_leaves_the_other_draws_as_they_were():
    def next_draw(*overrides):
        rng, memristor = np.random.default_rng(0), device(*overrides)
        Synapse.of(memristor).device_values(memristor, 10, rng)
        return rng.random()

    features = "memristor.stuck.at_min=0.5", "memristor.dispersion.beta_m=0.1", "memristor.noise.read=0.1"
    assert next_draw(*features) == next_draw()


def test_drift_follows_its_power_law_down_to_the_lowest_conductance():
    memristor = device("memristor.drift.nu=0.5", "memristor.drift.t0=20s", "memristor.drift.time=80s")
    drifted = memristor.drifted(np.array([1, 0.3]), np.full(2, 0.2), np.random.default_rng(0))
    np.testing.assert_allclose(drifted, [0.5, 0.2])


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["circuit.pulses_up=65"], "circuit.pulses_up must be at most 64"),
        (["circuit.pulses_up=1.5"], "circuit.pulses_up must be a whole number"),
        (["circuit.reference=1"], "circuit.reference must be at most 0.95"),
        (["memristor.law=piecewise"], "curve_p must be given"),
        (["memristor.curve_p=[[0,1],[1,1]]"], "null for any other law"),
        ([*PIECEWISE, "memristor.curve_p=[[0.5,1],[0.5,2]]"], "x rising"),
        ([*PIECEWISE, "memristor.curve_p=[[0.5,1]]"], "2 to 8 points"),
        (["memristor.stuck.at_min=0.6", "memristor.stuck.at_max=0.6"], "add up to at most 1"),
        (["memristor.drift.time=1ms"], "at least t0"),
        (["memristor.pulse.V_m=-2"], "memristor.pulse.V_m must be a quantity in V"),
    ],
)
def test_values_that_make_no_sense_are_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        device(*overrides)
