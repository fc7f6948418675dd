"""Rate-coded operators against plain arithmetic and the statistics of their inputs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from respike.experiments.mesquida2018 import simulate
from respike.models.mesquida2018 import Circuit, rate
from respike.models.mesquida2018.coding import encode

A, B = np.indices((16, 16)).reshape(2, -1)


@pytest.mark.parametrize("poisson", [None, 0])
def test_addition_and_split_lose_no_spike_even_when_spikes_coincide(poisson):
    circuit = Circuit()
    x, y = circuit.rate("x", 15, window=60), circuit.rate("y", 15, window=60)
    odd, even = rate.split(x)
    for name, signal in {"x": x, "y": y, "sum": rate.add([x, y]), "odd": odd, "even": even}.items():
        circuit.output(name, signal)
    result = simulate(circuit, {"x": A, "y": B}, poisson=poisson)
    assert (result["x"] == A).all() == (poisson is None)
    assert (result["sum"] == result["x"] + result["y"]).all()
    assert (result["odd"] == (result["x"] + 1) // 2).all()
    assert (result["even"] == result["x"] // 2).all()


@pytest.mark.parametrize("poisson", [None, 0])
def test_subtraction_is_short_of_the_difference_by_less_than_one_output_spike(poisson):
    circuit = Circuit()
    x, y = circuit.rate("x", 15, window=60), circuit.rate("y", 15, window=60)
    for name, signal in {"x": x, "y": y, **{str(n): rate.subtract(x, y, n) for n in (1, 2, 4)}}.items():
        circuit.output(name, signal)
    result = simulate(circuit, {"x": A, "y": B}, poisson=poisson)
    for states in (1, 2, 4):
        assert np.abs(result[str(states)] - (result["x"] - result["y"])).max() == states - 1


def test_a_multiplier_passes_the_rounded_share_of_each_bit_of_its_weight():
    circuit, x = Circuit(), np.arange(65)
    port = circuit.rate("x", 64, window=128)
    for weight in range(8, 16):
        circuit.output(str(weight), rate.multiply(port, weight, divisor=16))
    circuit.output("above one", rate.multiply(port, 5))
    result = simulate(circuit, {"x": x})
    for weight in range(8, 16):
        shares = [np.floor(x / 2**k + 0.5) for k in (1, 2, 3, 4) if weight & 16 >> k]
        assert (result[str(weight)] == sum(shares)).all()
        assert result[str(weight)][64] == 4 * weight
    assert (result["above one"][::8] == 5 * x[::8]).all()


@settings(max_examples=8)
@given(weights=st.lists(st.integers(-15, 15), min_size=1, max_size=4).filter(any), states=st.integers(1, 4))
def test_both_linear_combinations_stay_within_their_rounding(weights, states):
    circuit, rows = Circuit(), np.random.default_rng(0).integers(0, 65, (len(weights), 30))
    values = [circuit.rate(f"x{k}", 64, window=256) for k in range(len(weights))]
    circuit.output("compact", rate.linear_combination(values, weights, states, divisor=16))
    circuit.output("naive", rate.naive_linear_combination(values, weights, states, divisor=16))
    result = simulate(circuit, dict(zip(circuit.inputs, rows, strict=True)))
    spike = 2 ** max(abs(weight).bit_length() for weight in weights) / 16
    rounding = spike * (states - 1 + sum(weight.bit_count() for weight in weights) / 2)
    for name in circuit.outputs:
        assert np.abs(result[name] - weights @ rows / 16).max() <= rounding


def test_a_linear_combination_counts_the_events_of_equation_2_37():
    circuit, weights, spikes = Circuit(), [13, -9, 8, -3], [16, 32, 48, 64]
    values = [circuit.rate(f"x{k}", 64, window=256) for k in range(4)]
    circuit.output("y", rate.linear_combination(values, weights, states=2))
    result = simulate(circuit, dict(zip(circuit.inputs, spikes, strict=True)))
    splitters = sum(2 / 2**j for j in range(4))
    assert result.delivered.sum() == sum(f * (splitters + abs(w) / 16) for f, w in zip(spikes, weights, strict=True))


def test_poisson_trains_have_poisson_counts_and_exponential_gaps():
    circuit = Circuit()
    wire = circuit.rate("x", 50, window=50_000).plus
    case, tick = encode(circuit, {"x": [50] * 400}, np.random.default_rng(0)).spikes[wire]
    counts = np.bincount(case)
    assert counts.mean() == pytest.approx(50, abs=1.1)  # three standard errors
    assert counts.var() == pytest.approx(50, abs=11)
    assert stats.kstest(np.diff(case * 50_000 + tick), stats.expon(scale=1000).cdf).pvalue > 0.01
