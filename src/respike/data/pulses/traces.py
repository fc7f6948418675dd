"""Where a noisy trace turns or jumps, and whether it moves at all."""

import itertools
from functools import partial

import numpy as np
from scipy.ndimage import median_filter

MIN_READINGS = 5  # a ramp has three unknowns: its start, its step and its exponent

# A trace has turned once it has come back by this share of its range. Slow noise in measured devices reaches a quarter.
_TURN = 0.4
# A smaller return counts only if it lasts, like the weak depression of an asymmetric device.
_WEAK_TURN, _LASTING = 0.05, 0.25


def noise(values: np.ndarray) -> float:
    """The standard deviation of the read noise, from second differences, which a smooth ramp hardly enters."""
    return float(np.median(np.abs(np.diff(values, 2))) / (0.6745 * np.sqrt(6))) if len(values) > 2 else 0.0


def is_flat(values: np.ndarray) -> bool:
    """Whether the trace holds no more than noise: a ramp's neighbours are closer than its readings at large."""
    if len(values) < 2 or np.ptp(values) <= 1e-5 * np.abs(values).max():
        return True
    # Von Neumann's ratio. For pure noise it is 0, with a standard deviation of 1 / sqrt(n).
    smoothness = 1 - np.mean(np.diff(values) ** 2) / (2 * np.var(values, ddof=1))
    steady = (np.diff(values) >= 0).all() or (np.diff(values) <= 0).all()
    switches = np.median(np.abs(np.diff(values))) < 0.3 * values.std() and np.ptp(values) > 0.5 * np.abs(values).max()
    return bool(not steady and not switches and smoothness < min(4 / np.sqrt(len(values)), 0.6))


def rises(values: np.ndarray) -> bool:
    half = len(values) // 2
    return bool(values[-half:].mean() > values[:half].mean())


def is_abrupt(pulse: np.ndarray, values: np.ndarray) -> bool:
    """Whether a single pulse makes nearly all of the change, and the readings on either side of it are level."""
    jump = int(np.argmax(np.abs(np.diff(values)))) + 1
    before, after = values[:jump], values[jump:]
    height = abs(np.median(after) - np.median(before))
    level = max(before.std(), after.std()) < 0.08 * height
    return bool(level and abs(after[0] - before[-1]) > 0.85 * height and pulse[jump] - pulse[jump - 1] <= 1)


def turns(values: np.ndarray) -> list[int]:
    """The indices of the readings at which the trace changes direction."""
    scatter = noise(values)
    width = 3 if scatter < 0.03 * np.ptp(values) else 9
    smooth = median_filter(values, size=width, mode="mirror") if len(values) > 3 * width else values
    extremes = _extremes(smooth, max(_WEAK_TURN * np.ptp(smooth), 7 * scatter))
    lengths = np.diff([0, *extremes, len(values) - 1])
    if (
        not extremes
        or lengths.min() < max(_LASTING * lengths.max(), 5)
        or any(map(is_flat, np.split(values, extremes)))
    ):
        extremes = _extremes(smooth, max(_TURN * np.ptp(smooth), 4 * scatter))
    edges = [0, *extremes, len(values) - 1]
    corners = [_corner(values, smooth, edges[n], peak, edges[n + 2], scatter) for n, peak in enumerate(extremes)]
    return _around_jumps(values, corners)


def _around_jumps(values: np.ndarray, corners: list[int]) -> list[int]:
    """Start an abrupt ramp with its jump, and end it there too unless a plateau follows."""
    edges = [0, *corners, len(values) - 1]
    for n, (first, last) in enumerate(itertools.pairwise(edges.copy())):
        start = max(first - 1, 0)
        steps = np.sign(values[last] - values[first]) * np.diff(values[start : last + 2])
        height = np.ptp(values[start : last + 2])
        if steps.max() > 0.8 * height and abs(values[last] - values[first]) > 0.5 * height:
            jump = start + int(steps.argmax())
            edges[n] = jump if n else 0
            edges[n + 1] = jump + 1 if last - jump < 3 and n < len(corners) else edges[n + 1]
    # Smoothing hides a jump at the very end of a trace.
    if len(values) > 5 and edges[-2] < len(values) - 5:
        ramp = values[edges[-2] : -1]
        if (ramp[-1] - values[-1]) / (ramp[-1] - ramp[0] or np.inf) > 0.8 and not is_flat(ramp):
            edges.append(len(values) - 2)
    return sorted(set(edges) - {0, len(values) - 1})


def last_before_turn(values: np.ndarray, index: int) -> int:
    """`index`, after which the pulses change, or the next if a log gives each reading before its row's pulse."""
    first, second = np.diff(values[index : index + 3]) if index + 3 <= len(values) else (0, 0)
    is_late = abs(second) > 6 * noise(values[max(index - 20, 0) : index + 20]) and first * second < 0.1 * second**2
    return index + int(is_late and abs(first) < 0.5 * np.ptp(values))


def wild(values: np.ndarray) -> np.ndarray:
    """Whether each reading lies far beyond all the others, as when a probe loses contact."""
    if len(values) < 10:
        return np.zeros(len(values), bool)
    smooth = median_filter(values, size=3, mode="mirror")
    beyond = np.maximum(values - smooth.max(), smooth.min() - values) > max(np.ptp(smooth), 10 * noise(values))
    beyond[0] = False  # a first pulse may jump
    spikes = np.zeros(len(values), bool)
    before, after = values[1:-1] - values[:-2], values[1:-1] - values[2:]
    height = np.minimum(np.abs(before), np.abs(after))
    spikes[1:-1] = (height > max(0.3 * np.ptp(smooth), 10 * noise(values))) & (np.abs(before - after) < 0.3 * height)
    found = spikes | beyond
    return found & (found.mean() <= 0.1)


def reads_per_step(values: np.ndarray) -> int:
    """How many rows a staircase stays on each level, if it does so regularly. Else 1."""
    steps = np.abs(np.diff(values[:400]))
    for period in range(min(len(steps) // 6, 30), 1, -1):
        phases = np.median(steps[: len(steps) // period * period].reshape(-1, period), axis=0)
        if phases.max() > max(8 * np.sort(phases)[-2], 0.2 * period * steps.mean()) and steps.max() < steps.sum() / 2:
            return period
    return 1


def without_jump(values: np.ndarray) -> int:
    """The length of a ramp that ends at a turn, less one if that reading leaps to where the next ramp begins."""
    steps = np.abs(np.diff(values[-7:]))
    leaps = len(steps) > 4 and steps[-1] > 5 * max(steps[:-1].max(), noise(values))
    return len(values) - int(leaps)


def _extremes(values: np.ndarray, threshold: float) -> list[int]:
    found, direction, lowest, highest = [], 0, 0, 0
    for index, value in enumerate(values):
        lowest = index if value <= values[lowest] else lowest
        highest = index if value >= values[highest] else highest
        if direction >= 0 and value < values[highest] - threshold:
            found += [highest] * abs(direction)
            direction, lowest = -1, index
        elif direction <= 0 and value > values[lowest] + threshold:
            found += [lowest] * abs(direction)
            direction, highest = 1, index
    return found


def _corner(values: np.ndarray, smooth: np.ndarray, before: int, peak: int, after: int, scatter: float) -> int:
    """On a plateau the extreme reading is an accident of noise. The turn is where two parabolas meet best."""
    sign = 1 if smooth[peak] > smooth[after] else -1
    depth = sign * (smooth[peak] - smooth[before : after + 1])
    height = min(depth[: peak - before + 1].max(), depth[peak - before :].max())
    near = before + np.flatnonzero(depth <= 0.6 * height)
    window = np.arange(max(before, near[0] - 1), min(after, near[-1] + 1) + 1)
    if len(window) > 2 and abs(values[window[1]] - values[window[0]]) > 0.8 * height:  # no parabola follows a jump
        window = window[1:]
    heights = sign * values[window]
    if scatter < 1e-3 * height:
        return int(window[heights == heights.max()][-1])
    candidates = window[heights >= min(sign * smooth[peak] - 4 * scatter, heights.max())]

    # A parabola follows a long plateau only roughly, so look near its end, and closer with each pass.
    corner = candidates[-1]
    for closeness in 3, 1.5, 1.5:
        reach = max(closeness * (window[-1] - corner), 6)
        window, candidates = window[window >= corner - reach], candidates[candidates >= corner - reach]
        if len(window) < 9:
            break
        misfit = partial(_misfit, values, window)
        stride = len(candidates) // 50 + 1
        corner = min(candidates[::stride], key=misfit)
        corner = min(candidates[np.abs(candidates - corner) < stride][:: stride // 100 + 1], key=misfit)
    return int(corner)


def _misfit(values: np.ndarray, window: np.ndarray, corner: int) -> float:
    left, right = np.minimum(window - corner, 0) / len(window), np.maximum(window - corner, 0) / len(window)
    basis = np.column_stack([np.ones(len(window)), left, left**2, right, right**2])
    return float(np.sum((basis @ np.linalg.lstsq(basis, values[window], rcond=None)[0] - values[window]) ** 2))
