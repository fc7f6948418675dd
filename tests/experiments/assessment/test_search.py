"""The search on a landscape whose best circuit is known, and how overrides reach the rules."""

import math

import pytest

from respike.api.fitting import load_device
from respike.errors import InputError
from respike.experiments.assessment import search as searching
from respike.experiments.assessment.circuits import design_of
from respike.experiments.assessment.rules import rules
from respike.experiments.assessment.trials import trials_for

DEVICE = load_device("jo2010").config


def searched(monkeypatch, rate, **asked):
    """The outcome and every run that was asked for, with `rate(settings)` in place of a simulation."""
    monkeypatch.setattr(searching, "rates", lambda runs: [rate(run.settings) for run in runs])
    (trials,) = trials_for(rules(["querlioz2013"], "quick"), DEVICE, {"data": "generated-digits", **asked}, None)
    rounds, runs = searching.search(trials), []
    try:
        while True:
            runs += next(rounds)
    except StopIteration as end:
        return trials, end.value, runs


def hill(settings):
    design = design_of(settings.circuit, settings.memristor, 16)
    return 0.8 - 0.1 * math.log(design.balance / 5.5) ** 2 - 0.05 * math.log(design.size / 0.0008) ** 2


def test_it_climbs_to_the_best_circuit_without_the_test_set_or_its_seeds(monkeypatch):
    trials, found, runs = searched(monkeypatch, hill)
    assert (found.best.design.balance, found.best.design.size) == pytest.approx((5.5, 0.0008), rel=0.2)
    assert all(run.settings.test.held_out for run in runs)
    assert not {run.settings.seed for run in runs} & set(trials.seeds)
    assert all(run.config["memristor"] == runs[0].config["memristor"] for run in runs)
    assert not any(run.settings.test.held_out for run in trials.tested(found.best.circuit))


def test_the_papers_circuit_stays_unless_it_is_beaten(monkeypatch):
    assert searched(monkeypatch, lambda settings: 0.5)[1].best.circuit == {}


def test_the_luck_of_one_seed_does_not_choose_the_circuit(monkeypatch):
    def lucky(settings):
        is_papers = settings.circuit == type(settings.circuit)()
        return (0.9 if settings.seed == 1001 else 0.3) if is_papers else 0.7

    assert searched(monkeypatch, lucky)[1].best.circuit != {}


def test_a_key_of_the_circuit_that_the_user_fixes_holds_in_the_search_but_not_in_the_papers_circuit(monkeypatch):
    trials, _, runs = searched(monkeypatch, hill, **{"circuit.reference": 0.4})
    assert {run.settings.circuit.reference for run in runs} == {0.4}
    assert trials.tested({})[0].settings.circuit.reference is None


def test_an_override_goes_to_the_rules_that_have_its_key_and_a_rules_own_wins():
    asked = {"lewden2019.model.outputs": 30, "model.outputs": 20, "model.tau": "50ms", "seed": 7}
    querlioz, lewden, payvand = trials_for(rules(None, "quick"), DEVICE, asked, 2)
    assert querlioz.asked == {"model.outputs": 20, "model.tau": "50ms", "seed": 7}
    assert lewden.asked == {"model.outputs": 30, "seed": 7}
    assert payvand.asked == {"seed": 7}
    assert payvand.seeds == [7, 8]


@pytest.mark.parametrize(
    ("asked", "seeds", "message"),
    [
        ({"model.outpts": 3}, None, "model.outputs"),
        ({"test.held_out": True}, None, "cannot be set"),
        ({"memristor": "ideal"}, None, "first argument"),
        ({"querlioz2013.memristor.alpha_p": 0.1}, None, "same for all rules"),
        ({"lewden2019.model.outputs": 3}, None, "unknown key"),
        ({}, 1, "a spread needs two"),
    ],
)
def test_what_cannot_be_honoured_is_refused(asked, seeds, message):
    with pytest.raises(InputError, match=message):
        trials_for(rules(["querlioz"], "quick"), DEVICE, asked, seeds)
