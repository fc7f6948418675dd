"""Fit Eq. 1 and 2 of Querlioz et al. 2013 (doi:10.1109/TNANO.2013.2250995) to measured ramps of conductance.

The equations are the strings in `models/memristor.py`, applied pulse by pulse. As in that model, each device has its
own steps and bounds, and all share the exponents. The fit is to whole ramps: single steps would drown in read noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from brian2 import DEFAULT_FUNCTIONS, siemens
from scipy import sparse
from scipy.optimize import least_squares

from respike.data.pulses.ramps import Ramp, Ramps
from respike.models import memristor as model

# Readings without a unit get the paper's G_max, and its ratio of the bounds if their zero is arbitrary (section II-C).
_NOMINAL_G_MAX = 1e-6
_NOMINAL_RATIO = 1e-4

_FUNCTIONS = {name: getattr(np, name, function.pyfunc) for name, function in DEFAULT_FUNCTIONS.items()}
_MAX_EXPONENT = 50
_MAX_STEPS = 400  # a longer ramp is integrated over several pulses at a time
_NUDGE = 1e-6

# The unknowns of a device. To be of order one, bounds are shares of the measured range, and starts of the bounds.
_LOW, _HIGH = 0, 1
_LOG_ALPHA = {"up": 2, "down": 3}
_START = {"up": 4, "down": 5}
_BETA = {"up": 6, "down": 7}
_OWN, _UNKNOWNS = 6, 8


@dataclass(frozen=True, eq=False)
class Fit:
    memristor: model.Memristor
    rmse: float  # as a share of G_max - G_min, with each ramp against its own device's curve
    table: pd.DataFrame  # direction, ramp, pulse, measured, fitted, unit ("S" or "a.u.")
    assumed: tuple[str, ...]  # the parameters that the measurements do not give


def fit(ramps: Ramps, bounds: tuple[float, float] | None = None) -> Fit:
    """The mean device and its dispersion. `bounds` gives G_min and G_max in siemens to readings without a unit."""
    problem = _Problem(ramps, bounds)
    unknowns = problem.solve(problem.guess())
    # The first anchors were noisy readings. The fitted curves tell the covered range better.
    problem.anchor([sweep.ends(unknowns) for sweep in problem.sweeps])
    return problem.result(problem.solve(unknowns))


class _Sweep:
    """All ramps of one direction. Unknowns are indexed [..., device, unknown], to try many sets at once."""

    def __init__(self, direction: str, ramps: Sequence[Ramp], low: float, span: float, floor: float) -> None:
        self.direction, self.count, self.floor = direction, len(ramps), floor
        self.sign, laws = (1, model.POTENTIATION) if direction == "up" else (-1, model.DEPRESSION)
        self.law = compile(laws["exponential"], "models/memristor.py", "eval")
        self.ramp = np.repeat(np.arange(len(ramps)), [len(ramp.pulse) for ramp in ramps])
        self.pulse = np.concatenate([ramp.pulse for ramp in ramps])
        self.readings = np.concatenate([ramp.conductance for ramp in ramps])
        self.measured = (self.readings - low) / span
        self.firsts = np.searchsorted(self.ramp, np.arange(self.count))
        self.lasts = np.append(self.firsts[1:], len(self.ramp)) - 1

        # Long strides come late, where a ramp is slow.
        pulses = self.pulse.max()
        nodes = np.arange(pulses + 1) if pulses <= _MAX_STEPS else pulses * np.linspace(0, 1, _MAX_STEPS) ** 2
        self.nodes = np.unique(np.round(nodes))
        place = np.interp(self.pulse, self.nodes, np.arange(len(self.nodes)))
        self.node = np.minimum(place.astype(int), len(self.nodes) - 2)
        self.beyond_node = place - self.node

    def curves(self, unknowns: np.ndarray, readings: np.ndarray | slice = slice(None)) -> np.ndarray:
        """The model at each reading, as a share of the measured range."""
        ramp, node = self.ramp[readings], self.node[readings]
        own = np.moveaxis(unknowns[..., : ramp[-1] + 1, :], -1, 0)
        low, high = self.floor + (1 - self.floor) * own[[_LOW, _HIGH]]
        high = np.maximum(high, low + 1e-3 * (1 - self.floor))
        conductance = low + (high - low) * own[_START[self.direction]]
        suffix = "p" if self.sign > 0 else "m"
        names = _FUNCTIONS | {"G_min": low, "G_max": high}
        names[f"alpha_{suffix}"] = np.exp(own[_LOG_ALPHA[self.direction]])
        names[f"beta_{suffix}"] = own[_BETA[self.direction]]

        def moved(start: np.ndarray, pulses: float, at: np.ndarray) -> np.ndarray:
            names["G"] = np.minimum(np.maximum(at, low), high)
            return start + self.sign * pulses * eval(self.law, names)

        path = [conductance]
        for pulses in np.diff(self.nodes):
            midway = conductance if pulses == 1 else moved(conductance, (pulses - 1) / 2, conductance)
            conductance = moved(conductance, pulses, midway)
            path.append(conductance)
        stacked = np.stack(path, axis=-1)
        before, after = stacked[..., ramp, node], stacked[..., ramp, node + 1]
        free = before + (after - before) * self.beyond_node[readings]
        # A ramp only moves one way, so one clip at the far bound does for every pulse.
        clipped = np.minimum(free, high[..., ramp]) if self.sign > 0 else np.maximum(free, low[..., ramp])
        return (clipped - self.floor) / (1 - self.floor)

    def ends(self, unknowns: np.ndarray | None = None) -> np.ndarray:
        """The lowest and highest point of each ramp: as fitted, or else as measured."""
        values = self.measured if unknowns is None else self.curves(unknowns)
        return np.column_stack([values[self.firsts], values[self.lasts]])[:, :: self.sign]

    def search(self, unknowns: np.ndarray) -> np.ndarray:
        """The best step and exponent on a coarse grid, so that the solver starts in the right valley."""
        steady = np.log((1 - self.floor) / self.pulse[self.lasts].mean())
        grid = [(steady + beta / 2 + lift, beta) for beta in range(-8, 13, 2) for lift in np.arange(-2.5, 2.6, 0.5)]
        varied = [_LOG_ALPHA[self.direction], _BETA[self.direction]]
        trials = np.repeat(unknowns[None, :20], len(grid), axis=0)
        trials[:, :, varied] = np.minimum(grid, [0, _MAX_EXPONENT])[:, None]
        readings = np.flatnonzero(self.ramp < 20)
        readings = readings[:: len(readings) // 5000 + 1]
        errors = ((self.curves(trials, readings) - self.measured[readings]) ** 2).sum(axis=1)
        return trials[np.nanargmin(errors), 0, varied]


class _Problem:
    """Least squares over every reading, with two more residuals for each device, which anchor its bounds.

    Unless a ramp saturates, wider bounds with rescaled exponents give the very same curve. The anchors settle that
    by drawing the bounds to the range that the device covered.
    """

    def __init__(self, ramps: Ramps, bounds: tuple[float, float] | None) -> None:
        directions = {name: some for name, some in (("up", ramps.up), ("down", ramps.down)) if some}
        self.in_siemens, self.bounds = ramps.in_siemens, bounds
        self.low = min(np.mean([ramp.conductance.min() for ramp in some]) for some in directions.values())
        high = max(np.mean([ramp.conductance.max() for ramp in some]) for some in directions.values())
        self.span = high - self.low
        self.floor = bounds[0] / bounds[1] if bounds else max(self.low / high, 0)
        self.sweeps = [_Sweep(name, some, self.low, self.span, self.floor) for name, some in directions.items()]
        self.devices = max(sweep.count for sweep in self.sweeps)
        self.anchor([sweep.ends() for sweep in self.sweeps])

        # Where each device's unknowns are in the solver's vector, which holds the exponents only once.
        shared = _OWN * self.devices + np.arange(_UNKNOWNS - _OWN)
        self.slots = np.hstack([np.arange(shared[0]).reshape(-1, _OWN), np.tile(shared, (self.devices, 1))])
        self.owner = np.concatenate([*(sweep.ramp for sweep in self.sweeps), np.repeat(np.arange(self.devices), 2)])

    def anchor(self, ends: list[np.ndarray]) -> None:
        # A device without a ramp in one direction takes the others' mean for it.
        padded = np.array([np.pad(some, ((0, self.devices - len(some)), (0, 0)), mode="mean") for some in ends])
        self.anchors = np.column_stack([padded[..., _LOW].min(axis=0), padded[..., _HIGH].max(axis=0)])

    def guess(self) -> np.ndarray:
        unknowns = np.zeros((self.devices, _UNKNOWNS))
        unknowns[:, [_LOW, _HIGH]] = self.anchors
        for sweep in self.sweeps:
            low, high = self.anchors[: sweep.count].T
            starts = (sweep.measured[sweep.firsts] - low) / np.maximum(high - low, 1e-3)
            unknowns[:, _START[sweep.direction]] = np.resize(starts, self.devices).clip(0.01, 0.99)
            unknowns[:, [_LOG_ALPHA[sweep.direction], _BETA[sweep.direction]]] = sweep.search(unknowns)
        return unknowns

    def residuals(self, unknowns: np.ndarray) -> np.ndarray:
        drift = (unknowns[..., [_LOW, _HIGH]] - self.anchors).reshape(*unknowns.shape[:-2], -1)
        return np.concatenate([*(sweep.curves(unknowns) - sweep.measured for sweep in self.sweeps), drift], axis=-1)

    def jacobian(self, unknowns: np.ndarray) -> sparse.csr_matrix:
        """Devices are independent, so one batch of nudges serves them all."""
        nudged = self.residuals(unknowns + _NUDGE * np.eye(_UNKNOWNS + 1, _UNKNOWNS)[:, None])
        slopes = (nudged[:-1] - nudged[-1]).T / _NUDGE
        return sparse.csr_matrix(
            (slopes.ravel(), self.slots[self.owner].ravel(), np.arange(0, slopes.size + 1, _UNKNOWNS))
        )

    def solve(self, unknowns: np.ndarray) -> np.ndarray:
        def flat(per_device: np.ndarray) -> np.ndarray:
            vector = np.empty(self.slots.max() + 1)
            vector[self.slots] = per_device
            return vector

        lower, upper = np.full(_UNKNOWNS, -np.inf), np.full(_UNKNOWNS, np.inf)
        lower[_OWN:], upper[_OWN:] = -_MAX_EXPONENT, _MAX_EXPONENT
        lower[list(_START.values())], upper[list(_START.values())] = 0, 1
        upper[list(_LOG_ALPHA.values())] = 1
        solution = least_squares(
            lambda vector: self.residuals(vector[self.slots]),
            flat(unknowns),
            lambda vector: self.jacobian(vector[self.slots]),
            bounds=(flat(lower), flat(upper)),
            ftol=1e-6,
            max_nfev=60,
            tr_options={"atol": 1e-10, "btol": 1e-10, "maxiter": 200},
        )
        return solution.x[self.slots]

    def result(self, unknowns: np.ndarray) -> Fit:
        shares = unknowns[:, [_LOW, _HIGH]]
        covered = float(np.ptp(shares.mean(axis=0)))
        bounds = self.calibrated(self.low + self.span * shares)
        g_min, g_max = np.maximum(bounds.mean(axis=0), 0)
        # The steps are relative to the top of the measured range, and the paper's to the mean G_max.
        rescale = (1 - g_min / g_max) / (covered * (1 - self.floor))
        alphas = {s.direction: rescale * np.exp(unknowns[: s.count, _LOG_ALPHA[s.direction]]) for s in self.sweeps}
        up, down = self.sweeps[0].direction, self.sweeps[-1].direction  # the same, if only one was measured

        memristor = model.Memristor(
            law="exponential",
            alpha_p=min(float(alphas[up].mean()), 1.0),
            alpha_m=min(float(alphas[down].mean()), 1.0),
            beta_p=float(unknowns[0, _BETA[up]]),
            beta_m=float(unknowns[0, _BETA[down]]),
            G_min=g_min * siemens,
            G_max=g_max * siemens,
            dispersion=model.Dispersion(*map(_dispersion, (alphas[up], alphas[down], *bounds.T))),
        )
        table = pd.concat([self.table(sweep, unknowns) for sweep in self.sweeps], ignore_index=True)
        rmse = float(np.sqrt(np.mean(((table.measured - table.fitted) / (covered * self.span)) ** 2)))
        mirrored = () if up != down else ("alpha_m", "beta_m") if up == "up" else ("alpha_p", "beta_p")
        return Fit(memristor, rmse, table, mirrored + (() if self.in_siemens or self.bounds else ("G_min", "G_max")))

    def calibrated(self, bounds: np.ndarray) -> np.ndarray:
        """Each device's bounds in siemens."""
        if self.in_siemens:
            return bounds
        low, high = bounds.mean(axis=0)
        g_min, g_max = self.bounds or (_NOMINAL_G_MAX * max(low / high, _NOMINAL_RATIO), _NOMINAL_G_MAX)
        return g_min + (bounds - low) * (g_max - g_min) / (high - low)

    def table(self, sweep: _Sweep, unknowns: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "direction": sweep.direction,
                "ramp": sweep.ramp + 1,
                "pulse": sweep.pulse.astype(int),
                "measured": sweep.readings,
                "fitted": self.low + self.span * sweep.curves(unknowns),
                "unit": "S" if self.in_siemens else "a.u.",
            }
        )


def _dispersion(values: np.ndarray) -> float:
    return float(values.std(ddof=1) / values.mean()) if len(values) > 1 and values.mean() > 0 else 0.0
