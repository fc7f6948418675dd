"""Fig. 7, 8, 10 and 12: the recognition rate against one parameter."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from pandas import DataFrame

from respike.figures.generated import retitle
from respike.figures.rates import RATE, in_percent, widen
from respike.figures.rows import rows_of
from respike.figures.style import legend, letters, log_ticks, mean_curve, panels, paper_points


def outputs(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels()
    _series_curves(axes, table, "outputs")
    paper_points(axes, [10, 50, 300], [paper["rate_10"], paper["rate_50"], paper["rate_300"]])
    log_ticks(axes, {*table["outputs"], 10, 50, 300})
    axes.set(xlabel="Output neurons", ylabel=RATE)
    widen(axes)
    retitle(table, axes)
    legend(axes, table, ["series", "outputs"], loc="lower right")
    return figure


def device_dispersion(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels()
    _series_curves(axes, table, "dispersion")
    paper_points(axes, [0], [paper["nominal"]])
    paper_points(axes, [0.5], [paper["steps_50"]], "C1", label="")
    paper_points(axes, [0.5], [paper["bounds_50"]], "C2", label="")
    _dispersion_axis(axes, "Dispersion of the devices", RATE)
    widen(axes)
    retitle(table, axes)
    legend(axes, table, ["series", "dispersion"], loc="lower left")
    return figure


def threshold_dispersion(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (left, right) = panels(1, 2, (8.4, 3.8))
    for index, (enabled, rows) in enumerate(in_percent(table, "busiest_share").groupby("homeostasis", sort=False)):
        label = "with homeostasis" if enabled else "without homeostasis"
        mean_curve(left, rows, "dispersion", "recognition_rate", f"C{index}", label)
        mean_curve(right, rows, "dispersion", "busiest_share", f"C{index}", label)
    paper_points(right, [0.25, 0.5], [paper["busiest_25"], paper["busiest_50"]], "C1")
    paper_points(right, [0.5], [paper["busiest_balanced"]], "C0", label="")
    paper_points(left, [], [])
    _dispersion_axis(left, "Dispersion of the thresholds", RATE)
    _dispersion_axis(right, "Dispersion of the thresholds", "Busiest output's share of the spikes (%)")
    left.set_ylim(0, 100)
    legend(left, table, ["homeostasis", "dispersion"], below=True)
    retitle(table, left, right)
    letters(left, right)
    return figure


def nonidealities(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (left, right) = panels(1, 2, (8.4, 3.8), sharey=True)
    steps, disturbed = rows_of(in_percent(table), "series", "step", "read disturb")
    mean_curve(left, steps, "step", "recognition_rate", "C0", "ours")
    mean_curve(right, disturbed, "epsilon", "recognition_rate", "C0", "ours")
    for axes, limit, values in (left, 0.05, steps["step"]), (right, 0.1, disturbed["epsilon"]):
        axes.axvline(limit, color="0.4", linestyle=":", label="the most that the paper tolerates")
        log_ticks(axes, set(values))
    left.set(xlabel=r"Step $\alpha_p$ (share of $G_{max}$)", ylabel=RATE)
    right.set(xlabel=r"Read disturb $\epsilon$")
    widen(left)
    legend(left, table, ["series", "step", "epsilon"], below=True)
    retitle(table, left, right)
    letters(left, right)
    return figure


def _series_curves(axes: Axes, table: DataFrame, x: str) -> None:
    for index, (name, rows) in enumerate(in_percent(table).groupby("series", sort=False)):
        mean_curve(axes, rows, x, "recognition_rate", f"C{index}", str(name))


def _dispersion_axis(axes: Axes, name: str, ylabel: str) -> None:
    axes.set(xlabel=rf"{name}, $\sigma/\mu$", ylabel=ylabel)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
