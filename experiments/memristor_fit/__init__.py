"""Fit a law of `models/memristor.py` to measured ramps of conductance.

The law is Eq. 1 and 2 of Querlioz et al. 2013 (doi:10.1109/TNANO.2013.2250995), or else piecewise. As in that model,
each device has its own steps and bounds, and all share the shape. The fit is to whole ramps, since single steps would
drown in read noise. The residuals then give the noise, and the spread that noise does not explain is the dispersion.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from brian2 import second, siemens, volt
from scipy.special import fdtri
from threadpoolctl import threadpool_limits

from respike.data.pulses.ramps import Ramp, Ramps, are_abrupt
from respike.experiments.memristor_fit import doubts, noise
from respike.experiments.memristor_fit.curves import (
    HIGH,
    LOG_ALPHA,
    LOW,
    AbruptCurves,
    Curves,
    PiecewiseCurves,
    Scale,
)
from respike.experiments.memristor_fit.least_squares import Problem
from respike.experiments.memristor_fit.merit import piecewise
from respike.models import memristor as model

NO_FIT = 0.25  # an error, as a share of the range, at which the curves say nothing about the readings

# Readings without a unit get the paper's G_max, and its ratio of the bounds if their zero is arbitrary (section II-C).
_NOMINAL_G_MAX = 1e-6
_NOMINAL_RATIO = 1e-4
_EXACT_FIT, _GOOD_FIT = 0.001, 0.01  # errors, as shares of the range
_ENOUGH_FOR_NOISE = 20  # readings, less the four of each ramp that its curve takes up
_SIMULATED_DEVICES = 24


@dataclass(frozen=True, eq=False)
class Fit:
    memristor: model.Memristor
    rmse: float  # as a share of G_max - G_min, with each ramp against its own device's curve
    table: pd.DataFrame  # direction, ramp, pulse, measured, fitted, unit ("S" or "a.u."), law
    assumed: tuple[str, ...]  # the parameters that the measurements do not give
    warnings: tuple[str, ...]


def fit(
    ramps: Ramps,
    bounds: tuple[float, float] | None = None,
    law: str | None = None,
    advance: Callable[[float], None] = lambda share: None,
) -> Fit:
    """The mean device, with its noise and its dispersion.

    `bounds` gives G_min and G_max in siemens to readings without a unit. Without a `law`, the readings choose one.
    `advance` is told the finished share of the work.
    """
    with threadpool_limits(1):  # the matrices are small, and on a busy machine BLAS threads only wait for each other
        problem = _problem(ramps, bounds, PiecewiseCurves if law == "piecewise" else Curves)
        problem.solve(lambda share: advance(share / 2))
        # What the law misses must not pass for noise, so noise is judged on the closest curves, whichever law is kept.
        closest, remarks = problem, []
        if law != "piecewise" and (error := problem.rmse()) > _EXACT_FIT:
            other = _problem(ramps, bounds, PiecewiseCurves).solve(lambda share: advance(0.5 + share / 4))
            closest = other if _is_better(other, problem) else problem
            if closest is other and law is None and error > _GOOD_FIT:
                problem = other
                remarks.append(f"Eq. 1 and 2 miss the readings by {error:.1%} of the range, so the law is piecewise")
        scatter = _noise(closest)
        spreads = _spreads(closest, scatter, lambda share: advance(0.75 + share / 4))

    memristor = _memristor(problem, ramps, bounds, scatter, spreads)
    assumed = ("alpha_p", "beta_p") * (not ramps.up) + ("alpha_m", "beta_m") * (not ramps.down)
    assumed += ("G_min", "G_max") * (not ramps.in_siemens and not bounds)
    table = pd.concat([_table(problem, curves, ramps.in_siemens) for curves in problem.directions], ignore_index=True)
    rmse = problem.rmse()
    return Fit(memristor, rmse, table, assumed, (*remarks, *doubts.about(memristor, problem.directions, rmse, assumed)))


def _problem(ramps: Ramps, bounds: tuple[float, float] | None, law: type[Curves]) -> Problem:
    directions = {name: some for name, some in (("up", ramps.up), ("down", ramps.down)) if some}
    low = min(np.mean([ramp.conductance.min() for ramp in some]) for some in directions.values())
    high = max(np.mean([ramp.conductance.max() for ramp in some]) for some in directions.values())
    scale = Scale(low, high - low, bounds[0] / bounds[1] if bounds else low / high if low > 0 else 0)

    def curves(direction: str, some: Sequence[Ramp]) -> Curves:
        return (AbruptCurves if are_abrupt(some) else law)(direction, some, scale)

    return Problem([curves(*pair) for pair in directions.items()], -low / scale.span if ramps.in_siemens else -np.inf)


def _is_better(flexible: Problem, simple: Problem) -> bool:
    """Whether more unknowns cut the error, and do more than follow the random walk that write noise makes."""
    before, after = (noise.estimate(problem.ramps(), skip=0) for problem in (simple, flexible))
    added = flexible.unknowns.shape[1] - simple.unknowns.shape[1]
    enough_readings = after.components > 2 * flexible.unknowns.shape[1] - 8
    # Schwarz's criterion
    significant = before.deviance - after.deviance > added * np.log(max(after.components, 20))
    return bool(enough_readings and significant and flexible.rmse() < 0.7 * simple.rmse())


def _noise(problem: Problem) -> model.Noise:
    """From the readings before a ramp reaches its bound, which cuts write noise off."""
    moving = []
    for curves in problem.directions:
        bounds = problem.of(curves)[:, HIGH if curves.sign > 0 else LOW]
        if not isinstance(curves, AbruptCurves):
            for ramp, bound in zip(problem.ramps(curves), bounds, strict=True):
                moving.append(ramp[:, np.abs(ramp[2] - bound) > 0.02])
    found = noise.estimate(moving)
    if found.components < _ENOUGH_FOR_NOISE:
        return model.Noise()
    # Less than this is rounding, or what is left of the law's misfit, and does not matter to a network.
    least = min(0.002, 0.1 / np.median([np.ptp(ramp[0]) + 1 for ramp in moving if ramp.size]))
    write, read = (float(f"{value / problem.covered():.3g}") for value in (found.write, found.read))
    return model.Noise(write=min(write, 1.0) if write > least else 0.0, read=min(read, 1.0) if read > least else 0.0)


def _samples(problem: Problem) -> dict[str, np.ndarray]:
    """Each device's steps over their mean, and its bounds as shares of the measured range."""
    samples = {"G_min": problem.unknowns[:, LOW], "G_max": problem.unknowns[:, HIGH]}
    for curves in problem.directions:
        alphas = np.exp(problem.of(curves)[:, LOG_ALPHA])
        samples[f"alpha_{curves.suffix}"] = alphas / alphas.mean()
    return samples


def _spreads(problem: Problem, scatter: model.Noise, advance: Callable[[float], None]) -> dict[str, float]:
    """The standard deviations of `_samples`, less those that the fit finds in identical devices with this noise."""
    samples = _samples(problem)
    variances = {name: values.var(ddof=1) if len(values) > 1 else 0.0 for name, values in samples.items()}
    if problem.devices > 1 and (scatter.write or scatter.read):
        rng, twins = np.random.default_rng(0), []
        for curves in problem.directions:
            twin = curves.with_ramps([curves.ramps[index % curves.count] for index in range(_SIMULATED_DEVICES)])
            mean = np.tile(np.median(problem.of(curves), axis=0), (_SIMULATED_DEVICES, 1))
            twins.append(curves.with_ramps(twin.simulate(mean, scatter, rng)))
        for name, values in _samples(Problem(twins, -np.inf).solve(advance)).items():
            by_noise = values.var(ddof=1)
            chance = fdtri(max(len(samples[name]) - 1, 1), _SIMULATED_DEVICES - 1, 0.95)  # the F test
            variances[name] = variances[name] - by_noise if variances[name] > chance * by_noise else 0.0
    return {name: float(np.sqrt(variance)) for name, variance in variances.items()}


def _memristor(
    problem: Problem, ramps: Ramps, bounds: tuple[float, float] | None, scatter: model.Noise, spreads: dict[str, float]
) -> model.Memristor:
    scale, covered = problem.directions[0].scale, problem.covered()
    low = scale.low + scale.span * problem.unknowns[:, LOW].mean()
    high = low + scale.span * covered
    g_min, g_max = max(low, 0), high
    if not ramps.in_siemens:
        g_min, g_max = bounds or (_NOMINAL_G_MAX * max(low / high if low > 0 else 0, _NOMINAL_RATIO), _NOMINAL_G_MAX)
    crossing = 1 - g_min / g_max  # the step that crosses the range

    keys: dict[str, Any] = {}
    law = "piecewise" if any(curves.law == "piecewise" for curves in problem.directions) else "exponential"
    dispersion = {}
    # If only one direction was measured, it stands for both.
    for suffix, curves in zip("pm", (problem.directions[0], problem.directions[-1]), strict=True):
        # The fitted steps are relative to the top of the measured range, and the paper's to the mean G_max.
        alpha = np.exp(problem.of(curves)[:, LOG_ALPHA]).mean() * crossing / (covered * (1 - scale.floor))
        shape = problem.shape(curves)
        if isinstance(curves, PiecewiseCurves):
            keys |= piecewise(suffix, curves.points, alpha * np.exp(np.r_[0, shape]))
        elif isinstance(curves, AbruptCurves):
            keys |= {f"alpha_{suffix}": float(crossing), f"beta_{suffix}": 0.0}
            keys[f"curve_{suffix}"] = ((0.0, 1.0), (1.0, 1.0)) if law == "piecewise" else None
        else:
            keys |= {f"alpha_{suffix}": min(float(alpha), 1.0), f"beta_{suffix}": float(shape[0])}
        dispersion[f"alpha_{suffix}"] = spreads[f"alpha_{curves.suffix}"]
    for name, mean in ("G_min", g_min), ("G_max", g_max):
        # A bound near zero has no meaningful spread over its mean.
        dispersion[name] = (
            min(spreads[name] / covered * (g_max - g_min) / mean, 1) if mean > 2e-4 * g_max or low > 0 else 0
        )

    stuck = model.Stuck()
    if len(ramps.flat) and ramps.traces - len(ramps.flat) >= 4:
        at_max = int(np.sum(np.array(ramps.flat) > (low + high) / 2))
        stuck = model.Stuck((len(ramps.flat) - at_max) / ramps.traces, at_max / ramps.traces)
    return model.Memristor(
        law="piecewise" if law == "piecewise" else "exponential",
        G_min=g_min * siemens,
        G_max=g_max * siemens,
        dispersion=model.Dispersion(**{name: round(float(value), 4) for name, value in dispersion.items()}),
        noise=scatter,
        stuck=stuck,
        pulse=_pulse(ramps),
        **keys,
    )


def _pulse(ramps: Ramps) -> model.Pulse:
    """What the file gives of the pulses. A device has one width, so two that differ are left out."""
    up, down = (some[0].setting if some else None for some in (ramps.up, ramps.down))
    widths = {setting.width for setting in (up, down) if setting}
    return model.Pulse(
        V_p=up.voltage * volt if up and up.voltage else None,
        V_m=down.voltage * volt if down and down.voltage else None,
        width=widths.pop() * second if len(widths) == 1 and all(widths) else None,
    )


def _table(problem: Problem, curves: Curves, in_siemens: bool) -> pd.DataFrame:
    fitted = curves.scale.low + curves.scale.span * problem.fitted(curves)
    return pd.DataFrame(
        {
            "direction": curves.direction,
            "ramp": curves.ramp + 1,
            "pulse": curves.pulse.astype(int),
            "measured": curves.readings,
            "fitted": np.maximum(fitted, 0) if in_siemens else fitted,
            "unit": "S" if in_siemens else "a.u.",
            "law": curves.law,
        }
    )
