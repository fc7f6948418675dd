"""Signal processing from precise-timing operators (Eq. 2.34 and 2.35). Past samples are held in neurons."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, log

import numpy as np

from respike.models.mesquida2018 import parts, timing
from respike.models.mesquida2018.circuit import operator
from respike.models.mesquida2018.netlist import CircuitError, whole
from respike.models.mesquida2018.signals import Interval, expect

_SLOWEST_POLE = 0.999


@operator
def fir(x: Interval, b: Sequence[int], divisor: int = 1) -> Interval:
    """y[n] = (sum of b[k] x[n - k]) // divisor, with one case for each sample.

    Parameters
    ----------
    x
        The samples, one in each case.
    b
        Whole coefficients, that of the present sample first.
    divisor
        A whole number above 0. The quotient is rounded down.
    """
    return timing.linear_combination(_history(x, len(b)), b, divisor)


@operator
def iir(x: Interval, b: Sequence[int], a: Sequence[int]) -> Interval:
    """y[n] = (sum of b[k] x[n - k] - sum of a[m] y[n - m] for m > 0) // a[0], with one case for each sample.

    Parameters
    ----------
    x
        The samples, one in each case.
    b, a
        Whole coefficients, as for `scipy.signal.lfilter`. An unstable filter is refused.
    """
    if len(a) < 2 or len(b) < 1:
        raise CircuitError("an IIR filter needs at least one coefficient in b and two in a; fir takes b alone")
    b, a = parts.whole_weights(b, len(b)), parts.whole_weights(a, len(a))
    divisor = whole(a[0], "a[0]", 1)
    inputs = _history(x, len(b))
    # Neither the input nor the rounding, of less than 1 a sample, can add up to more than this.
    bound = ceil(max(-x.low, x.high) * _gain(b, a) + _gain([divisor], a))
    register = timing.Register(x.first.circuit.case_start(), -bound, bound)
    values = [*inputs, *_history(register.value, len(a) - 1)]
    y = timing.linear_combination(values, [*b, *(-weight for weight in a[1:])], divisor)
    y = replace(y, low=max(y.low, -bound), high=min(y.high, bound))
    register.store(y)
    return y


@operator
def dft(samples: Sequence[Interval], bits: int) -> list[tuple[Interval, Interval]]:
    """The two parts of each X[k], rounded to the nearest, from twiddle factors of `bits` binary places.

    Parameters
    ----------
    samples
        An interval for each sample of one transform.
    bits
        From 0 to 29.
    """
    count, scale = len(expect(Interval, samples)), 2 ** whole(bits, "the bits of a twiddle factor", 0, 29)
    twiddles = scale * np.exp(-2j * np.pi * np.outer(range(count), range(count)) / count)
    weights = np.rint([part for row in twiddles for part in (row.real, row.imag)])
    spectrum = timing.layer(samples, weights.tolist(), scale, [scale // 2] * len(weights))
    return list(zip(spectrum[::2], spectrum[1::2], strict=True))


def _history(value: Interval, count: int) -> list[Interval]:
    history = [value]
    while len(history) < count:
        history.append(timing.previous(history[-1]))
    return history


def _gain(b: Sequence[int], a: Sequence[int]) -> float:
    """The largest output for inputs within 1: the sum of the impulse response's magnitudes."""
    radius = float(np.abs(np.roots(a)).max())
    if radius > _SLOWEST_POLE:
        raise CircuitError(f"the filter's output has no useful bound: it has a pole of radius {radius:.4g}")
    order = len(a) - 1
    response = [0.0] * order
    for n in range(len(b) + order * ceil(log(1e-12) / log(max(radius, 0.5)))):
        feedback = sum(weight * past for weight, past in zip(a[1:], reversed(response[-order:]), strict=True))
        response.append(((b[n] if n < len(b) else 0) - feedback) / a[0])
    return sum(map(abs, response))
