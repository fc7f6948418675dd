"""Read noise apart from write noise, from the residuals of fitted ramps.

An error of writing stays until the law itself evens it out. One of reading is gone at the next reading, or within some
dozens if the device flickers. Each kind thus has its own spectrum. A sine transform makes the components of the
residuals' spectrum independent, and the strength of each kind follows by maximum likelihood (Whittle's method).
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.fft import dst
from scipy.optimize import nnls

_ABSORBED = 3  # the slowest components, which the fitted curve takes up
_SIGNIFICANT = 5.4  # twice the gain in log-likelihood that chance gives once in a hundred fits
_FLICKER = np.exp(-1 / np.array([1.5, 3, 6, 12, 25]))  # the share of a flicker that is left at the next reading
_BANDS = 60

_WRITE, _READ, _FIRST_FLICKER = range(3)
_MIXTURES = [[_READ], [_WRITE], [_WRITE, _READ]] + [
    [*write, _READ, _FIRST_FLICKER + index] for index in range(len(_FLICKER)) for write in ([], [_WRITE])
]


class Estimate(NamedTuple):
    write: float  # the standard deviation that one pulse adds, in the unit of the readings
    read: float
    deviance: float  # minus twice the log-likelihood, up to a constant: the lower, the better the curves fit
    components: int


def estimate(ramps: Iterable[np.ndarray], skip: int = _ABSORBED) -> Estimate:
    """Both kinds of noise, given each ramp's pulse numbers, readings and curve. One that may be chance is zero."""
    parts = [_spectra(*ramp)[:, skip:] for ramp in ramps if len(ramp[0]) > skip + 1 and np.ptp(ramp[0])]
    frequency, *spectra = np.hstack(parts) if parts else np.zeros((2, 0))
    if not spectra[0].any():
        return Estimate(0, 0, -np.inf, len(frequency))
    _, band, counts = np.unique(np.round(_BANDS * np.sqrt(frequency)), return_inverse=True, return_counts=True)
    power, *kinds = (np.bincount(band, spectrum) / counts for spectrum in spectra)
    scale = power.mean()

    def fitted(mixture: list[int]) -> tuple[float, float, np.ndarray]:
        basis = np.column_stack([kinds[kind] for kind in mixture])
        variances, expected = np.zeros(len(kinds)), basis.mean(axis=1)
        for _ in range(12):  # Fisher's scoring
            weights = np.sqrt(counts) / expected
            variances[mixture] = nnls(basis * weights[:, None], power / scale * weights)[0]
            expected = basis @ variances[mixture]
        deviance = float(counts @ (np.log(scale * expected) + power / scale / expected))
        unknowns = len(mixture) + (mixture[-1] >= _FIRST_FLICKER)
        return deviance + _SIGNIFICANT * unknowns, deviance, scale * variances

    _, deviance, variances = min(map(fitted, _MIXTURES), key=lambda found: found[0])
    return Estimate(np.sqrt(variances[_WRITE]), np.sqrt(variances[_READ:].sum()), deviance, len(frequency))


def _spectra(pulse: np.ndarray, measured: np.ndarray, fitted: np.ndarray) -> np.ndarray:
    """Frequencies, the power of the residuals' differences, and the power of each kind of noise at unit variance."""
    count = len(pulse) - 1
    frequency = np.arange(1, count + 1) / (count + 1)
    cosine = np.cos(np.pi * frequency)
    differenced = 2 - 2 * cosine

    def fading(left: float) -> np.ndarray:
        return differenced / (1 - 2 * left * cosine + left**2)

    # Where steps shrink, a device that is ahead takes smaller ones, so an error of writing fades as the steps do.
    steps = np.abs(np.diff(fitted)) / np.maximum(np.diff(pulse), 1) + 1e-12
    left = min((steps[-1] / steps[0]) ** (1 / count), 1)
    power = dst(np.diff(measured - fitted), type=1, norm="ortho") ** 2
    flickers = [(1 - share**2) * fading(share) for share in _FLICKER]
    return np.array([frequency, power, np.ptp(pulse) / count * fading(left), differenced, *flickers])
