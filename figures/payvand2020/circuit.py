"""Fig. 2 and 3: the blocks of the learning circuit and its pulses, with the transistors drawn over the equations."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame, concat

from respike.figures.style import legend_below, letters, panels
from respike.store import StoredRun

_LEVELS = {"behavioural": "behavioural model (Brian2)", "transistors": "generic transistors (ngspice)"}
_LINES: dict[str, dict[str, Any]] = {"behavioural": {"linewidth": 3.5, "alpha": 0.35}, "transistors": {"linewidth": 1}}
_POINTS: dict[str, dict[str, Any]] = {
    "behavioural": {"marker": "o", "markersize": 8, "markeredgewidth": 0, "alpha": 0.35, "linestyle": ""},
    "transistors": {"marker": "+", "linestyle": ""},
}
_OUTPUTS = {"is_down": "DOWN", "is_stop": "STOP", "is_up": "UP"}
_THINNING = 20


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    """In SI units. A row's `part` is `summary` (the findings), `input`, `event` or `trace` (one point in time)."""
    frames = []
    for run in runs:
        common = {"series": run.point["series"], "run": run.id}
        frames.append(DataFrame({**common, "part": "input", "t": run.arrays["inputs"]}))
        for level in (level for level in _LEVELS if level in run.metrics):
            findings = {name: run.metrics[name] for name in ("I_target", "theta")} | run.metrics[level]
            parts = {
                "summary": DataFrame([findings], dtype=float),
                "event": _stored(run, f"{level}.event."),
                "trace": _thinned(_stored(run, f"{level}.trace.")),
            }
            frames += [rows.assign(**common, level=level, part=part) for part, rows in parts.items()]
    table = concat(frames, ignore_index=True)
    return table[["series", "level", "part", *table.columns.drop(["series", "level", "part", "run"]), "run"]]


def _stored(run: StoredRun, prefix: str) -> DataFrame:
    columns = {name.removeprefix(prefix): values for name, values in run.arrays.items() if name.startswith(prefix)}
    return DataFrame(columns, dtype=float)


def _thinned(traces: DataFrame) -> DataFrame:
    """Both sides of each edge, and a sample of the smooth stretches between."""
    edges = traces[[*_OUTPUTS, "E_i", "programming"]].diff().ne(0).any(axis=1) | (traces["P"].diff() > 0)
    return traces[edges | edges.shift(-1, fill_value=True) | (traces.index % _THINNING == 0)]


def blocks(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, ((integrator, converter, front_end), (*bumps, sampler)) = panels(2, 3, (11, 6.8))
    for number, ((name, rows), bump) in enumerate(zip(table.groupby("series", sort=False), bumps, strict=True)):
        color, summary = f"C{number}", rows[rows["part"] == "summary"].iloc[0]
        for level, traces in _by_level(rows, "trace"):
            look = {"color": color, **_LINES[level]}
            integrator.plot(1e3 * traces["t"], 1e9 * traces["P"], **look)
            steady = traces[traces["settled"] == 1].sort_values("P")
            converter.plot(1e9 * steady["P"], 1e3 * steady["V_epsp"], **look)
            steady = steady.sort_values("I_nn")
            front_end.plot(1e9 * steady["I_column"], 1e9 * steady["I_nn"], **look)
            _lanes(bump, steady["I_nn"] / summary["I_target"], steady, look)
        _widths(sampler, rows, color)
        bump.set(title=f"Bump circuit, {name}: θ = {summary['theta']:g}", xlabel="$I_{nn}$ over the target")
    integrator.set(title="Integrator, after one input", xlabel="Time (ms)", ylabel="Trace P (nA)")
    converter.set(title="Pseudo resistor and buffer", xlabel="Trace P (nA)", ylabel="EPSP (mV)")
    front_end.set(title="Front end", xlabel="Column current (nA)", ylabel="$I_{nn}$ (nA)")
    series = [Line2D([], [], color=f"C{n}", label=name) for n, name in enumerate(table["series"].unique())]
    integrator.legend(handles=series, title="biases", alignment="left")
    letters(*figure.axes)
    return _explained(figure, table)


def pulses(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure = Figure(figsize=(11, 7), layout="constrained")
    halves = figure.add_gridspec(1, 2, width_ratios=(2.6, 1))
    left: Any = halves[0].subgridspec(5, 1, height_ratios=(3, 3, 2.5, 1.5, 3)).subplots(sharex=True)
    right: Any = halves[1].subgridspec(2, 1).subplots()
    (epsp, current, bump, events, device), (zoom, sampler) = left, right
    for level, traces in _by_level(table, "trace"):
        time, look = 1e3 * traces["t"], {"color": "C0", **_LINES[level]}
        epsp.plot(time, 1e3 * traces["V_epsp"], **look)
        current.plot(time, 1e9 * traces["I_nn"], **look)
        _lanes(bump, time, traces, look)
        events.plot(time, traces["E_i"], **look)
        for axes in device, zoom:
            axes.plot(time, traces["V_mmr"], **look)

    inputs = 1e3 * table.loc[table["part"] == "input", "t"]
    epsp.plot(inputs, np.zeros(len(inputs)), "k^", clip_on=False, label="input event")
    target, theta = table[table["part"] == "summary"].iloc[0][["I_target", "theta"]]
    bounds = 1e9 * target * ((1 - theta) / (1 + theta)) ** np.array([1, -1])
    current.axhspan(*bounds, color="C2", alpha=0.2, linewidth=0)
    current.text(0, bounds.mean(), "stop region", va="center", fontsize=9)
    epsp.legend(loc="upper left")
    epsp.set_ylabel("EPSP (mV)")
    bump.set_ylabel("Bump circuit")
    current.set_ylabel("$I_{nn}$ (nA)")
    events.set(ylabel="Error\nevents", ylim=(-1.2, 1.2), yticks=[-1, 0, 1], yticklabels=["down", "", "up"])
    device.set(xlabel="Time (ms)", ylabel="$V_{mmr}$ (V)")
    zoom.set(title="Pulses as the EPSP decays", xlabel="Time (ms)", ylabel="$V_{mmr}$ (V)", xlim=_busiest(table))
    _widths(sampler, table, "C0")
    epsp.set_title("From input events to programming pulses")
    letters(epsp, zoom, sampler)
    return _explained(figure, table)


def _by_level(table: DataFrame, part: str) -> Iterator[tuple[str, DataFrame]]:
    return ((str(level), rows) for level, rows in table[table["part"] == part].groupby("level", sort=False))


def _lanes(axes: Axes, x: Any, traces: DataFrame, look: dict[str, Any]) -> None:
    for lane, name in enumerate(_OUTPUTS):
        axes.plot(x, lane + 0.7 * traces[name], **look)
    axes.set_yticks(np.arange(len(_OUTPUTS)) + 0.35, list(_OUTPUTS.values()))
    axes.tick_params(axis="y", length=0)


def _widths(axes: Axes, table: DataFrame, color: str) -> None:
    for level, events in _by_level(table, "event"):
        axes.plot(1e9 * events["P"], 1e6 * events["width"], color=color, **_POINTS[level])
    axes.set(title="Sampler, at each error event", xlabel="Trace P (nA)", ylabel="Pulse width (µs)")


def _busiest(table: DataFrame) -> tuple[float, float]:
    """The pause between inputs that has the most pulses, in milliseconds."""
    bounds = np.append(table.loc[table["part"] == "input", "t"], table["t"].max())
    pause = np.histogram(table.loc[table["width"] > 0, "t"], bounds)[0].argmax()
    return 1e3 * bounds[pause], 1e3 * bounds[pause + 1]


def _explained(figure: Figure, table: DataFrame) -> Figure:
    levels = [level for level in _LEVELS if level in set(table["level"])]
    handles = [Line2D([], [], color="black", label=_LEVELS[level], **_LINES[level]) for level in levels]
    for handle, level in zip(handles, levels, strict=True):
        handle.set(**_POINTS[level] | {"linestyle": "-"})
    absent = "No transistor-level curves: ngspice is not installed, or spice.enabled is false"
    legend_below(figure, handles, title=None if "transistors" in levels else absent, handlelength=3)
    return figure
