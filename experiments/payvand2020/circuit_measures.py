"""What section III-D says of the circuit, as numbers from its traces. NaN stands for a case that did not occur."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import maximum_filter1d

from respike.models.payvand2020.circuit import PROCESS, Circuit

Traces = dict[str, np.ndarray]  # at evenly spaced times `t`, in SI units

_LOW_TRACE = 0.25  # of the highest in the run


def events(traces: Traces) -> Traces:
    """Each error event, with the mean trace while it lasts and the width of its pulse, unless the end cuts that off."""
    t, sign, pulsing = traces["t"], traces["E_i"], traces["programming"] != 0
    onsets = np.flatnonzero((sign[1:] != 0) & (sign[1:] != sign[:-1])) + 1
    found = {
        **{name: traces[name][onsets] for name in ("t", "E_i", "is_stop")},
        "P": np.add.reduceat(abs(sign) * traces["P"], onsets) / np.add.reduceat(abs(sign), onsets),
        "width": np.add.reduceat(pulsing, onsets, dtype=int) * (t[1] - t[0]),
    }
    return {name: values[:-1] if sign[-1] or pulsing[-1] else values for name, values in found.items()}


def settled(traces: Traces, inputs: np.ndarray, t_input: float, margin: float) -> np.ndarray:
    """The times at least `margin` away from every input, error event and edge of a pulse, for static relations."""
    t = traces["t"]
    during_input = inputs.searchsorted(t, "right") > (inputs + t_input).searchsorted(t)
    edges = during_input | (traces["E_i"] != 0) | (np.diff(traces["programming"], prepend=0) != 0)
    return ~maximum_filter1d(edges, 2 * round(margin / (t[1] - t[0])) + 1)


def findings(traces: Traces, circuit: Circuit, inputs: np.ndarray) -> dict[str, float]:
    steady = {name: values[traces["settled"]] for name, values in traces.items()}
    return {
        **_integrator(traces, steady, circuit, inputs),
        **_crossbar(steady, circuit),
        **_bump(traces, steady, circuit),
        **_pulses(traces, inputs),
    }


def _integrator(traces: Traces, steady: Traces, circuit: Circuit, inputs: np.ndarray) -> dict[str, float]:
    """The decay is read in the longest pause between inputs, down to a tenth, and the rise at the first input."""
    t, P = traces["t"], traces["P"]
    ends = np.append(inputs[1:], t[-1])
    pause = np.argmax(ends - inputs)
    within = (inputs[pause] < steady["t"]) & (steady["t"] < ends[pause])
    within &= steady["P"] > 0.1 * steady["P"][within].max(initial=0)
    slope, residuals = _line(steady["t"][within], np.log(steady["P"][within]))
    first = P[t < ends[0]]
    rise = t[np.argmax(first >= 0.9 * first.max())] - inputs[0]
    return {
        "tau": -1 / slope,
        "tau_over_set": -1 / slope / float(circuit.tau),
        "decay_misfit": _reduced(np.max, abs(np.expm1(residuals))),
        "rise_over_tau": -rise * slope,
    }


def _crossbar(steady: Traces, circuit: Circuit) -> dict[str, float]:
    reading = steady["programming"] == 0
    highest = _reduced(np.max, steady["V_epsp"])
    half_supply = float(PROCESS["V_dd"]) / 2
    return {
        "conversion_misfit": _reduced(np.max, abs(_line(steady["P"], steady["V_epsp"])[1])) / highest,
        "read_error": _reduced(np.max, abs(steady["V_mmr"] - steady["V_epsp"])[reading]) / highest,
        "write_voltage": _reduced(np.min, (steady["V_mmr"] * steady["programming"])[~reading]),
        "column_error": _reduced(np.max, abs(steady["V_column"] - half_supply)) if "V_column" in steady else np.nan,
        "I_nn_over_I_norm": _reduced(np.max, steady["I_nn"]) / float(circuit.I_norm),
    }


def _bump(traces: Traces, steady: Traces, circuit: Circuit) -> dict[str, float]:
    target, step = float(circuit.I_target), traces["t"][1] - traces["t"][0]
    error = (target - steady["I_nn"]) / (target + steady["I_nn"])
    up, down, stop = (steady[name] == 1 for name in ("is_up", "is_down", "is_stop"))
    return {
        "least_error_in_up": _reduced(np.min, error[up]),
        "least_error_in_down": _reduced(np.min, -error[down]),
        "stop_half_width": _reduced(np.ptp, error[stop]) / 2,
        "periods_in_stop": float(traces["is_stop"].sum() * step * float(circuit.rate)),
    }


def _pulses(traces: Traces, inputs: np.ndarray) -> dict[str, float]:
    found = events(traces)
    P, width = found["P"], found["width"]
    pulsed = width > 0
    slope, residuals = _line(P[pulsed], width[pulsed])
    decaying = pulsed[:-1] & (np.diff(P) < 0) & (np.diff(inputs.searchsorted(found["t"])) == 0)
    first_stop = traces["t"][traces["is_stop"] == 1].min(initial=np.inf)
    return {
        "up_events": int((found["E_i"] > 0).sum()),
        "down_events": int((found["E_i"] < 0).sum()),
        "up_events_before_stop": int((found["E_i"][found["t"] < first_stop] > 0).sum()),
        "events_in_stop": int(found["is_stop"].sum()) if traces["is_stop"].any() else np.nan,
        "width_at_low_trace": _reduced(np.max, width[_LOW_TRACE * traces["P"].max() > P]),
        "width_slope": slope,
        "width_misfit": _reduced(np.max, abs(residuals)) / _reduced(np.max, width[pulsed]),
        "falling_share": _reduced(np.mean, np.diff(width)[decaying] < 0),
    }


def _line(x: np.ndarray, y: np.ndarray) -> tuple[float, np.ndarray]:
    """The slope of a least-squares line, and what it leaves. Two points would fit any line."""
    if len(np.unique(x)) < 3:
        return np.nan, np.empty(0)
    x, y = x - x.mean(), y - y.mean()
    slope = x @ y / (x @ x)
    return slope, y - slope * x


def _reduced(function: Callable[[np.ndarray], np.floating], values: np.ndarray) -> float:
    return function(values).astype(float) if len(values) else np.nan
