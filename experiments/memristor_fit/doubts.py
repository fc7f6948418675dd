"""What a user should know before trusting a fitted device."""

from collections.abc import Iterator, Sequence

import numpy as np

from respike.experiments.memristor_fit.curves import AbruptCurves, Curves
from respike.models.memristor import Memristor

_POOR_FIT = 0.1
_LARGE_DISPERSION = 0.6  # a Gaussian spread beyond this gives one device in twenty a negative value
_EXTREME_EXPONENT = 20
_NAMES = {"up": "potentiation", "down": "depression"}


def about(memristor: Memristor, directions: Sequence[Curves], rmse: float, assumed: Sequence[str]) -> Iterator[str]:
    """A sentence for each doubt."""
    yield from _abruptness([curves for curves in directions if isinstance(curves, AbruptCurves)], len(directions))
    for curves in directions:
        name = _NAMES[curves.direction]
        if jump := first_jump(curves):
            yield f"the first pulse of {name} jumps by {jump:.0%} of the range, far more than the next ones"
        if (covered := np.median([np.ptp(ramp) for ramp in curves.split(curves.measured)])) < 0.5:
            yield f"{name} covers only {covered:.0%} of the range: its steps in the rest are extrapolated"
        if abs(getattr(memristor, f"beta_{curves.suffix}")) > _EXTREME_EXPONENT and memristor.law == "exponential":
            yield f"the exponent of {name} is extreme: the readings hardly settle it"
    if "alpha_m" in assumed:
        yield "no ramp goes down: alpha_m and beta_m are copies of alpha_p and beta_p, not measurements"
    if "alpha_p" in assumed:
        yield "no ramp goes up: alpha_p and beta_p are copies of alpha_m and beta_m, not measurements"
    if "G_max" in assumed:
        yield "the readings have no unit: G_min and G_max are nominal, unless --range gives them"
    elif float(memristor.G_max) > 1 or float(memristor.G_max) < 1e-13:
        yield f"a conductance of {float(memristor.G_max):.2g} S is unlikely for a synapse: check --unit"
    if memristor.lowest > 0.98:
        yield f"the conductance changes by only {1 - memristor.lowest:.1%}: this may be drift, and no answer to pulses"
    if large := [name for name, value in vars(memristor.dispersion).items() if value > _LARGE_DISPERSION]:
        yield (
            f"the ramps differ too much in {' and '.join(large)} for a Gaussian spread: "
            "they may mix devices, pulses or quantities, which --columns can part"
        )
    if stuck := memristor.stuck.at_min + memristor.stuck.at_max:
        yield f"{stuck:.0%} of the traces are flat, and were taken for stuck devices"
    if rmse > _POOR_FIT:
        yield f"the fit is off by {rmse:.0%} of the range: check the picture before you use it"


def first_jump(curves: Curves) -> float:
    """The share of the range that the first pulse of a ramp covers, if that is out of line with the next. Else zero."""
    starts = [
        curves.sign * np.diff(values[:5])
        for pulse, values in zip(curves.split(curves.pulse), curves.split(curves.measured), strict=True)
        if len(values) >= 5 and pulse[1] == 1
    ]
    if isinstance(curves, AbruptCurves) or not starts:
        return 0
    first, *later = np.median(starts, axis=0)
    scatter = np.median(np.abs(np.diff(curves.measured)))
    return float(first) if first > max(0.1, 3 * max(later), 6 * scatter) else 0


def _abruptness(abrupt: list[AbruptCurves], measured: int) -> Iterator[str]:
    if len(abrupt) == measured:
        yield "this device is binary: it jumps between two levels, and has no states between them"
    elif abrupt:
        name = "reset" if abrupt[0].direction == "down" else "set"
        yield (
            f"the {name} is abrupt: one pulse crosses the whole range; "
            f"if the file only omits the pulses of the {name}, alpha_{abrupt[0].suffix} is wrong"
        )
    for curves in abrupt:
        waits = curves.pulse[curves.firsts + curves.switches]
        if np.median(waits) >= 2:
            yield (
                f"it switches {curves.direction} after {waits.mean():.3g} pulses, and the model at the first; "
                f"circuit.probability_{curves.direction}={1 / waits.mean():.2g} gives the measured mean"
            )
