"""Fig. 2.9 and 2.28."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.style import averaging, legend_below, letters, mean_curve, panels, paper_points


def subtraction(table: DataFrame, paper: dict[str, float]) -> Figure:
    """The subtractor with the middle number of states, then the share of time at rest for every number."""
    sizes = sorted(table.n.unique())
    states = sizes[len(sizes) // 2]
    figure, (left, middle, right) = panels(columns=3, size=(11, 4.2))
    chosen = table[table.n == states]

    occupancy = chosen[chosen.quantity == "occupancy"]
    ratios = sorted(occupancy.ratio.unique())
    for number, ratio in enumerate(dict.fromkeys(ratios[len(ratios) * k // 4] for k in (0, 2, 3))):
        _against_chain(left, occupancy[occupancy.ratio == ratio], "state", f"C{number + 2}", f"μ/λ = {ratio:g}")
    left.set(title=f"Occupancy, n = {states}", xlabel="State (potential in steps of 1/n)", ylabel="Share of time")
    left.set_ylim(0, 1.4 / states)
    left.legend(loc="upper left", ncols=3, columnspacing=0.8, handletextpad=0.2)

    for sign, color in (("positive", "C0"), ("negative", "C1")):
        rows, regular = (chosen[chosen.quantity == f"{train}{sign} rate"] for train in ("", "regular "))
        _against_chain(middle, rows, "ratio", color, f"{sign} output")
        paper_points(middle, rows.ratio, rows.thesis, color, label="")
        middle.plot(regular.ratio, regular.simulated, "x", color=color)
    middle.set_xscale("log", base=2)
    middle.xaxis.set_major_formatter("{x:g}")
    middle.set(title=f"Output rates, n = {states}", xlabel="Ratio of the input rates, μ/λ", ylabel="Spikes per tick")
    middle.legend(loc="upper center")

    rest = table[(table.quantity == "occupancy") & (table.state == 0)].groupby("n", as_index=False)
    means = rest.agg({"simulated": "mean", "chain": "mean", "thesis": "mean", "standard_error": "mean"})
    means["standard_error"] /= len(ratios) ** 0.5
    _against_chain(right, means, "n", "black", "Poisson input: mean and standard error of the trials")
    right.plot([], [], color="black", linewidth=1, label="Markov chain, solved")
    paper_points(right, means.n, means.thesis, label="paper: Eq. 2.27 and 2.28")
    right.plot([], [], "kx", label="regular input")
    right.set(title="Time at rest, over all ratios", xlabel="States before a spike, n", ylabel="Share of time")
    right.set_ylim(bottom=0)
    for axes in (left, right):
        axes.locator_params("x", integer=True)
    legend_below(figure, right)
    letters(left, middle, right)
    return figure


def _against_chain(axes: Axes, rows: DataFrame, x: str, color: str, label: str) -> None:
    axes.plot(rows[x], rows.chain, color=color, linewidth=1)
    axes.errorbar(rows[x], rows.simulated, rows.standard_error, fmt="o", markersize=4, color=color, label=label)


def precision(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (events, error, latency) = panels(columns=3, size=(11, 4.2))
    for number, (code, rows) in enumerate(table.groupby("code", sort=False)):
        for axes, column in ((events, "events"), (error, "rms_error"), (latency, "latency")):
            mean_curve(axes, rows, "bits", column, f"C{number}", str(code), "--" if code == "Poisson rate" else "-")
    for code, color, formula in (("time", "C0", "7n + 2"), ("regular rate", "C1", r"$3 \times 2^N$")):
        stated = table[table.code == code].groupby("bits").thesis.first()
        paper_points(events, stated.index, stated, color, f"paper: {formula}")

    events.set(title="Cost, counted in the simulation", ylabel="Synaptic events for one result")
    error.set(title="Error against the unrounded sum", ylabel="RMS error (least significant bits)")
    latency.set(title="Latency of the slowest case", ylabel="Last output spike (ticks)")
    for axes in (events, error, latency):
        axes.set(xlabel="Precision N (bits)", yscale="log")
        axes.locator_params("x", integer=True)
    legend_below(figure, events, ncols=5, title=averaging(table, ["code", "bits"], of="random filter"))
    letters(events, error, latency)
    return figure
