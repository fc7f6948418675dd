"""Fig. 2 and 3: the two schemes of pulses."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.figures.generated import retitle
from respike.figures.rates import RATE, in_percent, widen
from respike.figures.rows import origin
from respike.figures.style import legend, letters, mean_curve, panels
from respike.store import StoredRun
from respike.tables import run_table

_VOLTAGES = {"V_input": "Input", "V_output": "Output", "V_device": "Device"}
_INPUTS = {"active": "Input active: potentiation", "idle": "Input idle: depression"}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    bench, *learning = runs
    parts = [
        DataFrame(
            {"series": "waveforms", "input": name, "time_ms": 1e3 * bench.arrays["t"]}
            | {voltage: bench.arrays[voltage][:, case] for voltage in _VOLTAGES}
            | origin(bench)
        )
        for case, name in enumerate(_INPUTS)
    ]
    if learning:
        rates = run_table(learning)
        time = rates["input_pulse_seconds_per_digit"]
        parts.append(rates.assign(pulse_time_saved=1 - time / time[rates["scheme"] == "long"].mean()))
    return concat(parts, ignore_index=True)


def long(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, grid = panels(3, 2, (6.8, 4.6), sharex=True, sharey=True)
    _waveforms(grid, table)
    letters(*grid[0])
    return figure


def low_power(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure = Figure(figsize=(8.6, 5), layout="constrained")
    left, right = figure.subfigures(1, 2, width_ratios=(5, 2), squeeze=False).flat
    grid = left.subplots(3, 2, sharex=True, sharey=True)
    _waveforms(grid, table)

    runs = in_percent(table[table["series"] == "learning"]).replace({"low_power": "low power"})
    upper, lower = right.subplots(2, sharex=True)
    mean_curve(upper, runs, "scheme", "recognition_rate", "C0", "", linestyle="none")
    mean_curve(lower, runs, "scheme", "input_pulse_seconds_per_digit", "C0", "", linestyle="none")
    upper.set(title="Learning", ylabel=RATE, xlim=(-0.6, 1.6))
    widen(upper)
    lower.set(
        title="Cost", ylabel="Summed length of the\ninput pulses of a digit (s)", xlabel="Pulse scheme", ylim=(0, None)
    )
    legend(upper, runs, ["scheme"], below=True)
    retitle(runs, upper, lower)
    letters(*grid[0], upper, lower)
    return figure


def _waveforms(grid: np.ndarray, table: DataFrame) -> None:
    for column, (name, title) in zip(grid.T, _INPUTS.items(), strict=True):
        rows = table[table["input"] == name]
        for index, (axes, voltage) in enumerate(zip(column, _VOLTAGES, strict=True)):
            axes.step(rows["time_ms"], rows[voltage], where="post", color=f"C{index}")
        for sign, symbol in (1, "$V_{T+}$"), (-1, "$V_{T-}$"):
            column[-1].axhline(sign, color="0.4", linestyle=":", linewidth=1)
            column[-1].text(0, sign * 1.25, symbol, va="center", color="0.3")
        column[0].set(title=title, ylim=(-1.55, 1.55))
        column[-1].set_xlabel("Time (ms)")
    for axes, name in zip(grid[:, 0], _VOLTAGES.values(), strict=True):
        axes.set_ylabel(f"{name}\nvoltage / $V_T$")
