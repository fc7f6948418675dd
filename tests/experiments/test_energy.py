import numpy as np
import pytest
from brian2 import DimensionMismatchError, joule, ms, nwatt, pwatt

from respike.configuration.validation import validate
from respike.experiments.energy import Account, Cost

COSTS = {"spike": Cost(222e-15 * joule, 20 * pwatt), "synapse": Cost(22e-15 * joule, 50 * pwatt)}


def test_the_worst_case_of_camisa_2022_comes_out_as_printed():
    account = Account({"spike": 75, "synapse": 33 * 7 + 20 * 11 + 17 * 2}, COSTS, 220 * ms)
    assert 1e12 * account.energies["spike"] == pytest.approx(16.65)
    assert 1e12 * account.energy == pytest.approx(27.32)
    assert 1e9 * account.peak_power == pytest.approx(1.5 + 24.25)


def test_static_power_adds_to_each_entry_of_an_array_of_counts():
    account = Account({"spike": np.array([0, 1000])}, COSTS, 100 * ms, static_power=1 * nwatt)
    assert 1e9 * account.mean_power == pytest.approx([1, 3.22])


def test_a_cost_is_read_from_a_config_with_its_units():
    assert 1e15 * Account({"a": 2}, {"a": validate(Cost, {"energy": "3fJ"})}, 1).energy == pytest.approx(6)


def test_an_event_without_a_cost_or_a_cost_in_the_wrong_unit_is_refused():
    with pytest.raises(ValueError, match="'write'"):
        Account({"write": 1}, COSTS, 1 * ms)
    with pytest.raises(DimensionMismatchError):
        _ = Account({"spike": 1}, {"spike": Cost(20 * pwatt)}, 1 * ms).energy
