"""The curves that are fitted: a law of `models/memristor.py`, applied pulse by pulse to all ramps of one direction.

Readings and curves are shares of the measured range, so that every unknown is of order one.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from brian2 import DEFAULT_FUNCTIONS
from scipy.ndimage import median_filter

from respike.data.pulses.ramps import Ramp
from respike.models import memristor as model

# The unknowns of a ramp: its device's bounds, the logarithm of its alpha, and its start as a share of the bounds.
# From SHAPE on come those that all ramps of a direction share.
LOW, HIGH, LOG_ALPHA, START, SHAPE = range(5)

_FUNCTIONS = {name: getattr(np, name, function.pyfunc) for name, function in DEFAULT_FUNCTIONS.items()}
_MAX_NODES = 200  # a longer ramp is integrated over several pulses at a time
_POINTS = 0, 0.05, 0.17, 0.36, 0.58, 0.78, 0.93, 1  # of the piecewise law; closer at the ends, where ramps bend most

Step = Callable[[np.ndarray], np.ndarray]


class Scale(NamedTuple):
    """The measured range: its bottom and its span in the unit of the readings, and its bottom over its top."""

    low: float
    span: float
    floor: float


class Curves:
    """Eq. 1 or 2. Unknowns are indexed [..., ramp, unknown], to try many sets at once."""

    law = "exponential"
    shape_limit = 50.0
    points = np.array([0.0, 1.0])  # of a piecewise law, as shares of the way from the starting bound

    def __init__(self, direction: str, ramps: Sequence[Ramp], scale: Scale) -> None:
        self.direction, self.ramps, self.count, self.scale = direction, ramps, len(ramps), scale
        self.sign, self.suffix = (1, "p") if direction == "up" else (-1, "m")
        self.ramp = np.repeat(np.arange(len(ramps)), [len(ramp.pulse) for ramp in ramps])
        self.pulse = np.concatenate([ramp.pulse for ramp in ramps])
        self.readings = np.concatenate([ramp.conductance for ramp in ramps])
        self.measured = (self.readings - scale.low) / scale.span
        self.firsts = np.searchsorted(self.ramp, np.arange(self.count))
        self.lasts = np.append(self.firsts[1:], len(self.ramp)) - 1

        # Long strides come late, where a ramp is slow.
        pulses = self.pulse.max()
        nodes = np.arange(pulses + 1) if pulses <= _MAX_NODES else pulses * np.linspace(0, 1, _MAX_NODES) ** 2
        self.nodes = np.unique(np.round(nodes))
        place = np.interp(self.pulse, self.nodes, np.arange(len(self.nodes)))
        self.node = np.minimum(place.astype(int), len(self.nodes) - 2)
        self.beyond_node = place - self.node

    def with_ramps(self, ramps: Sequence[Ramp]) -> "Curves":
        """The same law for other readings."""
        other = type(self)(self.direction, ramps, self.scale)
        other.points = self.points
        return other

    def split(self, values: np.ndarray) -> list[np.ndarray]:
        """A value for each reading, ramp by ramp."""
        return np.split(values, self.firsts[1:])

    def step(self, low: np.ndarray, high: np.ndarray, alpha: np.ndarray, shape: np.ndarray) -> Step:
        """The step as a function of the conductance, both in units of the top of the measured range."""
        law = compile((model.POTENTIATION if self.sign > 0 else model.DEPRESSION)[self.law], "memristor.py", "eval")
        names = {"G_min": low, "G_max": high, f"alpha_{self.suffix}": alpha, f"beta_{self.suffix}": shape[0]}
        names |= _FUNCTIONS
        return lambda conductance: eval(law, names, {"G": conductance})

    def __call__(
        self, unknowns: np.ndarray, readings: np.ndarray | slice = slice(None), errors: np.ndarray | None = None
    ) -> np.ndarray:
        """The model at each reading. `errors` [node, ramp] are added on the way, as write noise."""
        ramp, node, floor = self.ramp[readings], self.node[readings], self.scale.floor
        own = np.ascontiguousarray(np.moveaxis(unknowns, -1, 0))
        low, high = floor + (1 - floor) * own[[LOW, HIGH]]
        high = np.maximum(high, low + 1e-3 * (1 - floor))
        step = self.step(low, high, np.exp(own[LOG_ALPHA]), own[SHAPE:])

        def within(conductance: np.ndarray) -> np.ndarray:
            return np.minimum(np.maximum(conductance, low), high)

        path = [low + (high - low) * own[START]]
        for index, pulses in enumerate(np.diff(self.nodes).tolist()):
            midway = path[-1] if pulses == 1 else path[-1] + self.sign * (pulses - 1) / 2 * step(within(path[-1]))
            moved = path[-1] + self.sign * pulses * step(within(midway))
            path.append(moved if errors is None else within(moved + (1 - floor) * errors[index]))
        stacked = np.stack(path, axis=-1)
        before, after = stacked[..., ramp, node], stacked[..., ramp, node + 1]
        free = before + (after - before) * self.beyond_node[readings]
        # A ramp only moves one way, so one clip at the far bound does for every pulse.
        clipped = np.minimum(free, high[..., ramp]) if self.sign > 0 else np.maximum(free, low[..., ramp])
        return (clipped - floor) / (1 - floor)

    def ends(self, values: np.ndarray) -> np.ndarray:
        """The lower and the upper end of each ramp."""
        return np.column_stack([values[self.firsts], values[self.lasts]])[:, :: self.sign]

    def guess(self, own: np.ndarray) -> np.ndarray:
        """The logarithm of alpha and the shape from which the solver starts: the best on a coarse grid."""
        steady = np.log((1 - self.scale.floor) / self.pulse[self.lasts].mean())
        grid = [(steady + beta / 2 + lift, beta) for beta in range(-8, 13, 2) for lift in np.arange(-2.5, 2.6, 0.5)]
        return self._best(own, np.minimum(grid, [0, self.shape_limit]))

    def _best(self, own: np.ndarray, guesses: np.ndarray) -> np.ndarray:
        """The guess that comes nearest to the first few ramps."""
        trials = np.repeat(np.pad(own[None, :8], ((0, 0), (0, 0), (0, guesses.shape[1] - 1))), len(guesses), axis=0)
        trials[..., LOG_ALPHA], trials[..., SHAPE:] = guesses[:, :1], guesses[:, None, 1:]
        readings = np.flatnonzero(self.ramp < 8)
        readings = readings[:: len(readings) // 2000 + 1]
        return guesses[np.nanargmin(((self(trials, readings) - self.measured[readings]) ** 2).sum(axis=1))]

    def simulate(self, unknowns: np.ndarray, noise: model.Noise, rng: np.random.Generator) -> list[Ramp]:
        """Ramps of these devices with noise, read after the same pulses."""
        strides = np.diff(self.nodes)[:, None]
        errors = noise.write * np.sqrt(strides) * rng.standard_normal((len(strides), self.count))
        readings = self.scale.low + self.scale.span * rng.normal(self(unknowns, errors=errors), noise.read)
        return [Ramp(*pair) for pair in zip(self.split(self.pulse), self.split(readings), strict=True)]


class PiecewiseCurves(Curves):
    """The piecewise law. Its shape is the logarithm of the step at each later point, over the step at the first."""

    law = "piecewise"
    shape_limit = 11.0

    def guess(self, own: np.ndarray) -> np.ndarray:
        """Put the points where the widest ramp was read, and start from its slopes."""
        widest = int(np.argmax(np.ptp(self.ends(self.measured), axis=1)))
        pulse, values = self.split(self.pulse)[widest], self.split(self.measured)[widest]
        low, high = own[widest, [LOW, HIGH]]
        level = (median_filter(values, size=len(values) // 40 * 2 + 1, mode="nearest") - low) / max(high - low, 1e-3)
        way = np.maximum.accumulate(level if self.sign > 0 else 1 - level).clip(0, 1)
        targets = way[0] + np.ptp(way) * np.array(_POINTS)
        chosen = [0]
        for index in np.searchsorted(way, targets[1:] - 1e-9):
            if way[index] > way[chosen[-1]] + 0.02 and pulse[index] > pulse[chosen[-1]]:
                chosen.append(index)
        if len(chosen) == 1:
            self.points = np.array([0.0, 1.0])
            return np.array([-np.log(pulse[-1]), 0])
        self.points = np.r_[way[0] * (way[0] > 0.05), way[chosen[1:]]]
        # The slope up to the next point withstands noise. That at the point itself follows a ramp over decades.
        between = np.diff(way[chosen]) / np.diff(pulse[chosen])
        between = np.r_[between, between[-1]]
        at_point = (np.diff(way) / np.maximum(np.diff(pulse), 1))[np.minimum(chosen, len(way) - 2)]
        steps = np.log((1 - self.scale.floor) * np.array([between, np.where(at_point > 0, at_point, between)]))
        shapes = (steps[:, 1:] - steps[:, :1]).clip(-self.shape_limit, self.shape_limit)
        return self._best(own, np.column_stack([steps[:, 0], shapes]))

    def step(self, low: np.ndarray, high: np.ndarray, alpha: np.ndarray, shape: np.ndarray) -> Step:
        steps = alpha * np.exp(np.concatenate([np.zeros_like(shape[:1]), shape]))
        flat, offsets = steps.ravel(), np.arange(alpha.size).reshape(alpha.shape)
        start, scale = low if self.sign > 0 else high, self.sign / (high - low)
        numbers = np.arange(len(self.points), dtype=float)

        def interpolated(conductance: np.ndarray) -> np.ndarray:
            place = np.interp((conductance - start) * scale, self.points, numbers)
            point = np.minimum(place.astype(int), len(numbers) - 2)
            before, after = (flat[offsets + alpha.size * index] for index in (point, point + 1))
            return before + (after - before) * (place - point)

        return interpolated


class AbruptCurves(Curves):
    """A device that goes from bound to bound in one pulse. Only its bounds are fitted."""

    law = "abrupt"

    def __init__(self, direction: str, ramps: Sequence[Ramp], scale: Scale) -> None:
        super().__init__(direction, ramps, scale)
        self.switches = np.array([np.argmax(self.sign * np.diff(ramp.conductance)) + 1 for ramp in ramps])
        self.is_high = (np.arange(len(self.ramp)) >= (self.firsts + self.switches)[self.ramp]) == (self.sign > 0)

    def __call__(
        self, unknowns: np.ndarray, readings: np.ndarray | slice = slice(None), errors: np.ndarray | None = None
    ) -> np.ndarray:
        return np.where(self.is_high, unknowns[..., self.ramp, HIGH], unknowns[..., self.ramp, LOW])[..., readings]

    def guess(self, own: np.ndarray) -> np.ndarray:
        return np.zeros(1)
