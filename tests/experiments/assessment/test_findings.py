"""The statistics, the verdict and the energy, against closed forms and SciPy."""

import numpy as np
import pytest
from scipy import stats

from respike.api.fitting import load_device
from respike.experiments.assessment.findings import verdict, write_energy
from respike.experiments.assessment.statistics import gain


def test_the_interval_is_that_of_a_paired_t_test():
    after, before = [0.81, 0.76, 0.85, 0.80], [0.75, 0.72, 0.76, 0.75]
    found, interval = gain(after, before, 10_000), stats.ttest_rel(after, before).confidence_interval()
    assert (found.gain - found.margin, found.gain + found.margin) == pytest.approx(tuple(interval))
    assert not found.within_noise


def test_seeds_that_agree_by_luck_do_not_make_one_sample_a_finding():
    assert gain([0.51, 0.61, 0.56], [0.50, 0.60, 0.55], 100).within_noise


def test_pure_noise_is_rarely_taken_for_a_gain():
    rates = 0.8 + 0.015 * np.random.default_rng(1).standard_normal((2000, 2, 3))
    assert np.mean([not gain(after, before, 10_000).within_noise for after, before in rates]) < 0.06


@pytest.mark.parametrize(
    ("adapted", "reference", "without_learning", "expected"),
    [
        (0.78, 0.80, 0.25, "learns"),
        (0.85, 0.80, 0.25, "learns"),
        (0.70, 0.80, 0.25, "learns less well"),
        (0.30, 0.80, 0.25, "cannot learn"),
        (0.45, 0.80, 0.45, "cannot learn"),  # far above chance, but no thanks to learning
        (0.12, 0.13, 0.10, "inconclusive"),  # as good as a paper's device that has learned nothing
    ],
)
def test_the_verdict(adapted, reference, without_learning, expected):
    assert verdict({"adapted": adapted, "reference": reference, "without_learning": without_learning}) == expected


def test_the_energy_is_that_of_an_ohmic_device():
    keys = load_device("ideal").config | {"G_min": "1uS", "G_max": "5uS"}
    assert write_energy(load_device(keys).memristor, 100, 0.25, 0.5) is None
    device = load_device(keys | {"pulse": {"V_p": "2V", "V_m": "-1V", "width": "10us"}}).memristor
    assert write_energy(device, 100, 0.25, 0.5) == pytest.approx((25 * 4 + 75 * 1) * 3e-6 * 10e-6, abs=0, rel=1e-9)
