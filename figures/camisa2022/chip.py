"""The chip: Fig. 4, the biased neuron, and competitive learning against the shift of the window."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.figures.rates import in_percent
from respike.figures.rows import rows_of
from respike.figures.style import legend, letters, mean_curve, panels, paper_points
from respike.store import StoredRun
from respike.tables import run_table

_WINDOWS = {"designed": "As designed", "shifted": "Shifted, as on the chip"}
_NOTICEABLE = 0.01  # of the window's peak


def tabulate_window(runs: Sequence[StoredRun]) -> DataFrame:
    parts = []
    for run in runs:
        arrays, series = run.arrays, run.point["series"]
        delay, change = np.round(1e3 * arrays["delay"], 6), 1e3 * arrays["weight_change"]
        window = {
            "delay_ms": delay,
            "order": np.select([delay < 0, delay == 0, delay < 20], ["anti-causal", "together", "causal"], "late"),
            "change_mV": change,
            "effect": np.sign(change) * (abs(change) > _NOTICEABLE * abs(change).max()),
            "read_change_percent": 100 * arrays["read_change"],
            "crossing_ms": round(1e3 * _number(run, "crossing"), 3),
            "unpaired_mV": round(1e3 * run.metrics["unpaired_change"], 6),
            "read_width_ms": 1e3 * run.metrics["read_width"],
        }
        waves = {"time_ms": 1e3 * arrays["t"], "V_in": arrays["V_in"], "V_tun": arrays["V_tun"]}
        example = {"delay_ms": 1e3 * run.metrics["example_delay"], **waves}
        parts += [
            DataFrame({"series": series, "part": "window", **window}),
            DataFrame({"series": series, "part": "waveforms", **example}),
        ]
    return concat(parts, ignore_index=True)


def window(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, grid = panels(2, 2, (9, 6), sharey="row", height_ratios=[3, 2])
    for (top, bottom), (series, title) in zip(grid.T, _WINDOWS.items(), strict=True):
        pairs, waves = rows_of(table[table["series"] == series], "part", "window", "waveforms")
        top.axvspan(0, paper["shift"], color="0.92", label="causal pairs")
        top.axhline(0, color="0.6", linewidth=0.8)
        top.plot(pairs["delay_ms"], pairs["change_mV"], ".-", color="C0", label="ours")
        top.set(title=title, xlabel=r"$\Delta t = t_{post} - t_{pre}$ (ms)")
        waves = waves[waves["time_ms"].between(-10, 65)]
        bottom.step(waves["time_ms"], waves["V_in"], "C2", where="post", label="$V_{in}$, presynaptic")
        bottom.step(waves["time_ms"], waves["V_tun"], "C3--", where="post", label="$V_{tun}$, postsynaptic")
        overlap = waves["V_in"] * waves["V_tun"] < 0
        low, high = table["V_in"].min(), table["V_in"].max()
        bottom.fill_between(waves["time_ms"], low, high, overlap, color="C4", alpha=0.3, lw=0, label="tunnelling")
        bottom.set(title=rf"The pair with $\Delta t$ = {waves['delay_ms'].max():g} ms", xlabel="Time (ms)")
    paper_points(grid[0, 1], [paper["shift"]], [0])
    grid[0, 0].set_ylabel(r"$\Delta W$ on the floating gate (mV)")
    grid[1, 0].set_ylabel("Voltage (V)")
    grid[0, 1].legend(loc="lower right", handlelength=1.2)
    grid[1, 0].legend(loc="lower right")
    letters(*grid.flat)
    return figure


def tabulate_neuron(runs: Sequence[StoredRun]) -> DataFrame:
    (run,) = runs
    arrays = run.arrays
    point = {
        "bias_pA": 1e12 * run.metrics["bias"],
        "rate_Hz": run.metrics["rate"],
        "energy_fJ": 1e15 * _number(run, "energy_per_spike"),
        **{f"{name}_mV": 1e3 * run.metrics[name] for name in ("peak", "trough", "threshold")},
    }
    trace = {"time_ms": 1e3 * arrays["t"], "V_mV": 1e3 * arrays["V"], **{k: arrays[k] for k in ("sodium", "potassium")}}
    parts = {
        "trimmed": DataFrame([point]),
        "sweep": DataFrame({"bias_pA": 1e12 * arrays["currents"], "rate_Hz": arrays["rates"]}),
        "trace": DataFrame(trace),
    }
    return concat(parts, names=["part", None]).reset_index("part")


def neuron(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (left, right) = panels(1, 2, (9, 4), width_ratios=[3, 2])
    trimmed, sweep, trace = rows_of(table, "part", "trimmed", "sweep", "trace")
    point, time = trimmed.iloc[0], trace["time_ms"]
    left.plot(time, trace["V_mV"], color="C0")
    for switch, color, label in ("sodium", "C1", "depolarised: read pulse"), ("potassium", "C2", "pulled down"):
        left.fill_between(time, 0, point["peak_mV"], trace[switch] > 0, color=color, alpha=0.25, lw=0, label=label)
    left.axhline(point["threshold_mV"], color="0.4", linestyle=":", label="threshold")
    title = f"{point['rate_Hz']:.1f} Hz, and {point['energy_fJ']:.0f} fJ a spike (paper: {paper['energy']:g} fJ)"
    left.set(
        title=title, xlabel="Time (ms)", ylabel="$V_{mem}$ (mV)", ylim=(-10, 1.3 * max(point["peak_mV"], paper["peak"]))
    )
    paper_points(left, [time[trace["V_mV"].idxmax()]], [paper["peak"]], label="paper's peak")
    left.legend(loc="upper center", ncols=2)
    right.plot(sweep["bias_pA"], sweep["rate_Hz"], color="C0", label="ours")
    paper_points(right, [point["bias_pA"]], [paper["rate"]], label="paper's rate, at our bias")
    right.set(title="Trimming the bias", xlabel="Bias (pA)", ylabel="Rate (Hz)")
    right.legend(loc="lower right")
    letters(left, right)
    return figure


def tabulate_shift(runs: Sequence[StoredRun]) -> DataFrame:
    """Learning has failed at the first shift at which the mean rate is no better than before training."""
    table = run_table(runs).drop(columns=["shift", "volley"])
    for column in "volley", "shift":
        table.insert(1, f"{column}_ms", [round(1e3 * run.metrics[column], 6) for run in runs])
    table["gain"] = table["recognition_rate"] - table["untrained_rate"]
    gains = table.groupby(["series", "shift_ms"], as_index=False)["gain"].mean()
    table["fails_at_ms"] = table["series"].map(gains[gains["gain"] <= 0].groupby("series")["shift_ms"].min())
    return table


def shift(table: DataFrame, paper: dict[str, float]) -> Figure:
    rates = {"recognition_rate": "right, trained", "untrained_rate": "right, untrained", "silent_share": "no answer"}
    table = in_percent(table, "untrained_rate", "silent_share")
    groups = table.groupby("series", sort=False)
    figure, grid = panels(1, len(groups), (9, 4.2), sharey=True, squeeze=False)
    for axes, (_, rows) in zip(grid[0], groups, strict=True):
        for (column, label), color, line in zip(rates.items(), ("C0", "0.5", "C1"), ("-", "--", ":"), strict=True):
            mean_curve(axes, rows, "shift_ms", column, color, label, line)
        axes.axvline(paper["fails_before"], color="black", linewidth=0.8, label="the chip's shift")
        fails = rows["fails_at_ms"].iloc[0]
        outcome = "learning helps at every shift" if np.isnan(fails) else f"learning fails at {fails:g} ms"
        if len(before := rows["shift_ms"][rows["shift_ms"] < fails]):
            outcome += f", and helps at {before.max():g} ms"
        axes.set(title=f"Volleys of {rows['volley_ms'].iloc[0]:g} ms:\n{outcome}", xlabel="Shift of the window (ms)")
    grid[0, 0].set(ylabel="Share of the test volleys (%)", ylim=(-3, 105))
    legend(grid[0, 0], table, ["series", "shift_ms"], below=True)
    letters(*grid[0])
    return figure


def _number(run: StoredRun, metric: str) -> float:
    return np.nan if run.metrics[metric] is None else run.metrics[metric]
