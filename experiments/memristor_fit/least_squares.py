"""Least squares over every reading. Each device has its own steps and bounds, and all share the shape of the law."""

from collections.abc import Callable, Sequence

import numpy as np

from respike.experiments.memristor_fit.curves import HIGH, LOG_ALPHA, LOW, SHAPE, START, Curves

_BOUNDS = [LOW, HIGH]
_NUDGE = 1e-6
_MAX_ITERATIONS = 50
_OVERHANG = 0.03  # of the range: a curve may start this far outside its bounds, since the bounds may not follow it


class Problem:
    """The unknowns have a row for each device: its bounds, alpha and start for each direction, and then the shapes.

    Unless a ramp saturates, wider bounds with a rescaled shape give the very same curve. Two more residuals for each
    device settle that: they anchor its bounds to the range that it covered. No bound may leave the readings.
    """

    def __init__(self, directions: Sequence[Curves], lowest: float) -> None:
        """`lowest` is the share of the measured range below which a conductance would be negative."""
        self.directions = directions
        self.devices = max(curves.count for curves in directions)
        self.anchors = self._extent([curves.ends(curves.measured) for curves in directions])
        extremes = [np.array([(ramp.min(), ramp.max()) for ramp in c.split(c.measured)]) for c in directions]
        extent = self._extent(extremes).clip(lowest)

        self.own = 2 + 2 * len(directions)
        self.unknowns = np.zeros((self.devices, self.own))
        self.unknowns[:, _BOUNDS] = self.anchors.clip(lowest)
        self.lower, self.upper = np.zeros_like(self.unknowns), np.ones_like(self.unknowns)
        self.lower[:, _BOUNDS], self.upper[:, _BOUNDS] = extent[:, :1], extent[:, 1:]
        self.columns: dict[Curves, list[int]] = {}  # of each direction's unknowns, in the order of `curves.py`
        for index, curves in enumerate(directions):
            self._add(curves, [LOW, HIGH, LOG_ALPHA + 2 * index, START + 2 * index])

    def _add(self, curves: Curves, own: list[int]) -> None:
        low, high = self.anchors[: curves.count].T
        starts = (curves.measured[curves.firsts] - low) / np.maximum(high - low, 1e-3)
        self.unknowns[:, own[START]] = np.resize(starts, self.devices).clip(0, 1)
        self.lower[:, own[START]], self.upper[:, own[START]] = -_OVERHANG, 1 + _OVERHANG
        log_alpha, *shape = curves.guess(self.unknowns[: curves.count, own])
        self.unknowns[:, own[LOG_ALPHA]], self.lower[:, own[LOG_ALPHA]] = log_alpha, -30
        self.columns[curves] = [*own, *range(self.unknowns.shape[1], self.unknowns.shape[1] + len(shape))]
        limits = np.full((self.devices, len(shape)), curves.shape_limit)
        self.unknowns = np.hstack([self.unknowns, np.broadcast_to(shape, limits.shape)])
        self.lower, self.upper = np.hstack([self.lower, -limits]), np.hstack([self.upper, limits])

    def _extent(self, ends: list[np.ndarray]) -> np.ndarray:
        # A device without a ramp in one direction takes the others' mean for it.
        padded = np.array([np.pad(some, ((0, self.devices - len(some)), (0, 0)), mode="mean") for some in ends])
        return np.column_stack([padded[..., 0].min(axis=0), padded[..., 1].max(axis=0)])

    def of(self, curves: Curves, unknowns: np.ndarray | None = None) -> np.ndarray:
        """The unknowns of the ramps of one direction."""
        return (self.unknowns if unknowns is None else unknowns)[: curves.count, self.columns[curves]]

    def fitted(self, curves: Curves) -> np.ndarray:
        return curves(self.of(curves))

    def ramps(self, only: Curves | None = None) -> list[np.ndarray]:
        """For each ramp, three rows: its pulse numbers, its readings and its curve."""
        return [
            ramp.T
            for curves in ([only] if only else self.directions)
            for ramp in curves.split(np.column_stack([curves.pulse, curves.measured, self.fitted(curves)]))
        ]

    def rmse(self) -> float:
        """As a share of the mean device's range."""
        _, measured, fitted = np.hstack(self.ramps())
        return float(np.sqrt(np.mean((measured - fitted) ** 2)) / self.covered())

    def covered(self) -> float:
        """The mean device's range, as a share of the measured one."""
        return max(float(np.mean(self.unknowns[:, HIGH] - self.unknowns[:, LOW])), 1e-3)

    def solve(self, advance: Callable[[float], None] = lambda share: None) -> "Problem":
        self._descend(lambda share: advance(share / 2), tolerance=1e-3)
        # The first anchors were noisy readings. The fitted curves tell the covered range better.
        self.anchors = self._extent([curves.ends(self.fitted(curves)) for curves in self.directions])
        self._descend(lambda share: advance((1 + share) / 2), tolerance=1e-5)
        return self

    def _descend(self, advance: Callable[[float], None], tolerance: float) -> None:
        """Levenberg and Marquardt's method. SciPy's solvers cannot use that devices are all but independent."""
        damping = 1e-3
        cost, gradient, curvature = self._linearised(self.unknowns)
        for iteration in range(_MAX_ITERATIONS):
            advance(1 - 0.85**iteration)
            trial = (self.unknowns + self._step(gradient, curvature, damping)).clip(self.lower, self.upper)
            found = self._linearised(trial)
            gain = cost - found[0]
            if gain > 0:
                self.unknowns, (cost, gradient, curvature) = trial, found
            if abs(gain) <= tolerance * cost + 1e-13 or damping > 1e4:
                return
            damping = max(damping / 6, 1e-10) if gain > 0 else damping * 8

    def _linearised(self, unknowns: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The sum of squares, and for each device J'r and J'J. One batch of nudges serves all devices."""
        gradient, curvature = np.zeros_like(unknowns), np.zeros((*unknowns.shape, unknowns.shape[1]))
        gradient[:, _BOUNDS] = unknowns[:, _BOUNDS] - self.anchors
        curvature[:, _BOUNDS, _BOUNDS] = 1
        cost = np.sum(gradient**2)
        for curves, columns in self.columns.items():
            # Each nudge points away from the nearer limit, beyond which the curve would not answer.
            nudge = np.where(self.of(curves, 2 * unknowns > self.lower + self.upper), -_NUDGE, _NUDGE)
            batch = curves(self.of(curves, unknowns) + nudge * np.eye(len(columns) + 1, len(columns))[:, None])
            residuals, changes = batch[-1] - curves.measured, batch[:-1] - batch[-1]
            cost += residuals @ residuals
            for device, (first, last) in enumerate(zip(curves.firsts, curves.lasts + 1, strict=True)):
                slopes = changes[:, first:last] / nudge[device, :, None]
                gradient[device, columns] += slopes @ residuals[first:last]
                curvature[device][np.ix_(columns, columns)] += slopes @ slopes.T
        return float(cost), gradient, curvature

    def _step(self, gradient: np.ndarray, curvature: np.ndarray, damping: float) -> np.ndarray:
        """Eliminate each device's own unknowns, solve for the shared ones, and put those back."""
        own, shared = slice(self.own), slice(self.own, None)
        pull = -np.hstack(
            [gradient[:, own], np.broadcast_to(gradient[:, shared].sum(axis=0), gradient[:, shared].shape)]
        )
        free = ~(((self.unknowns <= self.lower) & (pull < 0)) | ((self.unknowns >= self.upper) & (pull > 0)))
        readings = sum(len(curves.ramp) for curves in self.directions) / self.devices
        matrix = curvature * free[:, None] * free[:, :, None] + damping * readings * np.eye(gradient.shape[1])
        rows = np.concatenate([matrix[:, :, shared], -(gradient * free)[:, :, None]], axis=2)
        solved = np.linalg.solve(matrix[:, own, own], rows[:, own])
        reduced = (rows[:, shared] - matrix[:, shared, own] @ solved).sum(axis=0)
        shapes = np.linalg.solve(reduced[:, :-1], reduced[:, -1])
        return np.hstack([solved[..., -1] - solved[..., :-1] @ shapes, np.tile(shapes, (self.devices, 1))])

    def shape(self, curves: Curves) -> np.ndarray:
        return self.of(curves)[0, SHAPE:]
