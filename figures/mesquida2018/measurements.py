"""Fig. 2.9 and 2.28."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from respike.figures.style import mean_curve, panels


def subtraction(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    """The subtractor with the middle number of states, then the share of time at rest for every number."""
    sizes = sorted(table.n.unique())
    states = sizes[len(sizes) // 2]
    figure, (left, middle, right) = panels(columns=3, size=(12, 4.2))
    chosen = table[table.n == states]

    occupancy = chosen[chosen.quantity == "occupancy"]
    ratios = sorted(occupancy.ratio.unique())
    for number, ratio in enumerate(dict.fromkeys(ratios[len(ratios) * k // 4] for k in (0, 2, 3))):
        _against_chain(left, occupancy[occupancy.ratio == ratio], "state", f"C{number + 2}", f"μ/λ = {ratio:g}")
    left.set(title=f"Occupancy, n = {states}", xlabel="state (potential in steps of 1/n)", ylabel="share of time")
    left.set_ylim(0, 1.4 / states)
    left.legend(loc="upper left", ncols=3, columnspacing=0.8, handletextpad=0.2)

    for sign, colour in (("positive", "C0"), ("negative", "C1")):
        rows, regular = (chosen[chosen.quantity == f"{train}{sign} rate"] for train in ("", "regular "))
        _against_chain(middle, rows, "ratio", colour, f"{sign} output")
        middle.plot(rows.ratio, rows.thesis, "o", markersize=9, markerfacecolor="none", color=colour)
        middle.plot(regular.ratio, regular.simulated, "x", color=colour)
    middle.set_xscale("log", base=2)
    middle.set(title=f"Output rates, n = {states}", xlabel="ratio of the input rates, μ/λ", ylabel="spikes per tick")
    middle.legend(loc="upper center")

    rest = table[(table.quantity == "occupancy") & (table.state == 0)].groupby("n", as_index=False)
    means = rest.agg({"simulated": "mean", "chain": "mean", "thesis": "mean", "standard_error": "mean"})
    means["standard_error"] /= len(ratios) ** 0.5
    _against_chain(right, means, "n", "black", "Poisson input: mean and standard error of the trials")
    right.plot([], [], color="black", linewidth=1, label="Markov chain, solved")
    right.plot(means.n, means.thesis, "ko", markersize=9, markerfacecolor="none", label="paper: Eq. 2.27 and 2.28")
    right.plot([], [], "kx", label="regular input")
    right.set(title="Time at rest, over all ratios", xlabel="states before a spike, n", ylabel="share of time")
    right.set_ylim(bottom=0)
    for axes in (left, right):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(*right.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _against_chain(axes: Axes, rows: pd.DataFrame, x: str, colour: str, label: str) -> None:
    axes.plot(rows[x], rows.chain, color=colour, linewidth=1)
    axes.errorbar(rows[x], rows.simulated, rows.standard_error, fmt="o", markersize=4, color=colour, label=label)


def precision(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    figure, (events, error, latency) = panels(columns=3, size=(12, 4.2))
    for number, (code, rows) in enumerate(table.groupby("code", sort=False)):
        for axes, column in ((events, "events"), (error, "rms_error"), (latency, "latency")):
            mean_curve(axes, rows, "bits", column, f"C{number}", str(code), "--" if code == "Poisson rate" else "-")
    handles = events.get_legend_handles_labels()

    formulas = []
    for code, colour, formula in (("time", "C0", "7n + 2"), ("regular rate", "C1", r"$3 \times 2^N$")):
        stated = table[table.code == code].groupby("bits").thesis.first()
        formulas += events.plot(
            stated, "o", markersize=11, markerfacecolor="none", color=colour, label=f"paper: {formula}"
        )
    events.legend(handles=formulas, loc="upper left")

    events.set(title="Cost, counted in the simulation", ylabel="synaptic events for one result")
    error.set(title="Error against the unrounded sum", ylabel="RMS error (least significant bits)")
    latency.set(title="Latency of the slowest case", ylabel="last output spike (ticks)")
    for axes in (events, error, latency):
        axes.set(xlabel="precision N (bits)", yscale="log")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    title = f"mean and standard deviation of {table['filter'].nunique()} random filters"
    figure.legend(*handles, loc="outside lower center", ncols=3, title=title)
    return figure
