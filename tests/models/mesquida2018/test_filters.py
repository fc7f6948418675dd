"""Filters and the Fourier transform against SciPy."""

import numpy as np
import pytest
from scipy import fft, signal

from respike.experiments.mesquida2018 import simulate
from respike.models.mesquida2018 import Circuit, CircuitError, filters

SAMPLES = np.array([7, 0, 0, 0, -8, -8, -8, -8, 7, -8, 7, 7, 7, 7, *np.random.default_rng(0).integers(-8, 8, 10)])


def test_a_fir_filter_equals_scipy():
    circuit, taps = Circuit(), [3, -1, 0, 2]
    x = circuit.input("x", -8, 7)
    circuit.output("y", filters.fir(x, taps))
    circuit.output("mean", filters.fir(x, [1, 2, 1], divisor=4))
    result = simulate(circuit, {"x": SAMPLES})
    assert (result["y"] == signal.lfilter(taps, 1.0, SAMPLES)).all()
    assert (result["mean"] == np.floor(signal.lfilter([1, 2, 1], 4.0, SAMPLES))).all()


@pytest.mark.parametrize(("b", "a"), [([3], [4, -3]), ([2, 4, 2], [16, -18, 7])])
def test_an_iir_filter_equals_scipy_apart_from_its_filtered_rounding(b, a):
    circuit = Circuit()
    circuit.output("y", filters.iir(circuit.input("x", -8, 7), b, a))
    y = simulate(circuit, {"x": SAMPLES})["y"]
    remainders = signal.lfilter(b, 1.0, SAMPLES) - signal.lfilter(a, 1.0, y)
    assert ((remainders >= 0) & (remainders < a[0])).all()  # so each sample is Eq. 2.34, rounded down
    noise_gain = np.abs(signal.lfilter([a[0]], a, signal.unit_impulse(200))).sum()
    assert np.abs(y - signal.lfilter(b, a, SAMPLES.astype(float))).max() < noise_gain


def test_an_iir_filter_holds_the_input_that_drives_it_highest():
    circuit, b, a = Circuit(), [4], [8, -9, 5]
    worst = 7 * np.sign(signal.lfilter(b, a, signal.unit_impulse(20)))[::-1]
    circuit.output("y", filters.iir(circuit.input("x", -7, 7), b, a))
    y = simulate(circuit, {"x": [*worst, 0, 0]})["y"]
    remainders = signal.lfilter(b, 1.0, [*worst, 0, 0]) - signal.lfilter(a, 1.0, y)
    assert y.max() > 10
    assert ((remainders >= 0) & (remainders < 8)).all()


def test_an_unstable_filter_is_refused():
    with pytest.raises(CircuitError, match=r"pole of radius 1\.5"):
        filters.iir(Circuit().input("x", 0, 15), [1], [2, -3])


@pytest.mark.parametrize(("count", "bits", "error"), [(4, 0, 1e-9), (8, 10, 0.5 + 8 * 8 / 2**11), (5, 10, 0.52)])
def test_a_dft_equals_scipy_to_the_nearest_integer(count, bits, error):
    circuit, rng = Circuit(), np.random.default_rng(0)
    frames = np.vstack([rng.integers(-8, 8, (30, count)), np.outer([-8, 0, 7], np.ones(count, dtype=int))])
    spectrum = filters.dft([circuit.input(f"x{n}", -8, 7) for n in range(count)], bits)
    for k, (real, imaginary) in enumerate(spectrum):
        circuit.output(f"re{k}", real)
        circuit.output(f"im{k}", imaginary)
    result = simulate(circuit, dict(zip(circuit.inputs, frames.T, strict=True)))
    for k, expected in enumerate(fft.fft(frames).T):
        assert np.abs(result[f"re{k}"] - expected.real).max() <= error
        assert np.abs(result[f"im{k}"] - expected.imag).max() <= error
