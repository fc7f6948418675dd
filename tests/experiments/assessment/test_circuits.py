"""From a wanted step to a circuit, and the device with one property made ideal. Nothing here simulates."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from respike.api.device import Device
from respike.configuration.validation import validate
from respike.experiments.assessment.circuits import Design, circuit_for, design_of, steps_at
from respike.experiments.assessment.ideals import ideals
from respike.experiments.assessment.rules import rules
from respike.experiments.assessment.trials import trials_for
from respike.models.circuit import Circuit

ALIKE = {"alpha_p": 0, "alpha_m": 0, "G_min": 0, "G_max": 0}


def keys(up, down, **others):
    """A device with straight ramps, whose range is half of its G_max."""
    steps = {"law": "exponential", "alpha_p": up / 2, "alpha_m": down / 2, "beta_p": 0, "beta_m": 0}
    return steps | {"G_min": "1uS", "G_max": "2uS", "dispersion": ALIKE} | others


def memristor(up, down, **others):
    return Device.from_config("device", keys(up, down, **others)).memristor


def circuit(overrides):
    own = {key.removeprefix("circuit."): value for key, value in overrides.items() if key.startswith("circuit.")}
    return validate(Circuit, own)


def test_steps_are_shares_of_the_range():
    curved = memristor(0.02, 0.04, beta_p=2, beta_m=4)
    assert steps_at(curved, 0.25) == pytest.approx((0.02 * math.exp(-0.5), 0.04 * math.exp(-3)))


def test_a_weak_potentiation_gets_more_pulses_and_a_strong_depression_a_probability():
    found = circuit_for(Design(0.002, 4, 0.0), memristor(0.001, 0.008), 16)
    assert found == {"circuit.pulses_up": 4, "circuit.probability_down": 0.12, "circuit.reference": 0.0}


def test_a_device_that_steps_as_wanted_keeps_the_papers_circuit():
    assert circuit_for(Design(0.002, 4, None), memristor(0.004, 0.001), 16) == {}


@given(st.floats(-5, -0.5), st.floats(-2.5, 2.5), st.floats(-1, 1), st.sampled_from([None, 4, 64]))
def test_the_circuit_keeps_the_balance_whatever_the_device(up, ratio, balance, most_pulses):
    device, wanted = memristor(10**up, min(10 ** (up + ratio), 1)), Design(0.002, 10**balance, 0.3)
    found = circuit(circuit_for(wanted, device, most_pulses))
    assert max(found.pulses_up, found.pulses_down) <= (most_pulses or 1)
    assert design_of(found, device, most_pulses).balance == pytest.approx(wanted.balance, rel=0.14)


def test_signed_weights_are_balanced_at_their_reference():
    found = circuit_for(Design(0.01, 1, 0.25), memristor(0.01, 0.01, beta_p=2, beta_m=2), None)
    assert found == {"circuit.probability_up": round(math.exp(-1.5 + 0.5), 3), "circuit.reference": 0.25}


@pytest.mark.parametrize("steps", [(0, 0), (0.01, 0), (0, 0.01), (1e-9, 0.5)])
def test_a_device_that_moves_one_way_or_not_at_all_still_gets_a_valid_circuit(steps):
    found = circuit(circuit_for(Design(0.002, 2, 0.0), memristor(*steps), 16))
    assert min(found.mean_pulses) > 0


def improved(device, rule="querlioz2013"):
    (trials,) = trials_for(rules([rule], "smoke"), device, {"preset": "smoke"}, None)
    own, most_pulses = trials.memristor({}), trials.rule.most_pulses
    adapted = circuit_for(Design(0.002, 2, 0.0), own, most_pulses)
    design = design_of(circuit(adapted), own, most_pulses)
    return trials, design, {ideal.name: ideal.overrides for ideal in ideals(trials, adapted, design)}


def test_each_flaw_is_made_ideal_alone_and_an_event_keeps_its_steps():
    flaws = {
        "dispersion": ALIKE | {"alpha_p": 0.3},
        "noise": {"write": 0.02, "read": 0.05},
        "stuck": {"at_min": 0.1},
        "drift": {"nu": 0.05},
    }
    trials, design, found = improved(keys(0.05, 0.2, **flaws))
    flawed = {
        "on_off_ratio": lambda device: device.lowest > 0,
        "states": lambda device: math.prod(steps_at(device)) > 0.009,
        "nonlinearity": lambda device: device.beta_p != 3,
        "asymmetry": lambda device: steps_at(device)[1] > 1.1 * steps_at(device)[0],
        "device_to_device": lambda device: device.dispersion.alpha_p > 1e-6,
        "cycle_to_cycle": lambda device: device.noise.write > 1e-6,
        "read_noise": lambda device: device.noise.read > 1e-6,
        "stuck": lambda device: device.stuck.at_min > 0,
        "drift": lambda device: device.drift.nu > 0,
    }
    assert set(found) == set(flawed)
    for name, overrides in found.items():
        device = trials.memristor(overrides)
        assert [other for other, has in flawed.items() if not has(device)] == [name]
        assert design_of(circuit(overrides), device, 16).steps == pytest.approx(design.steps, rel=0.06)


def test_a_device_like_the_papers_has_nothing_to_improve():
    like = keys(0.004, 0.004, beta_p=3, beta_m=3, G_min="0.1nS", G_max="1uS")
    assert improved(like)[2] == {}
