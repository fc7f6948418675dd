"""Beyond the paper: the recognition rate over step size and nonlinearity, and that of published devices."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from pandas import DataFrame

from respike.figures.generated import retitle
from respike.figures.rates import RATE, in_percent
from respike.figures.style import averaging, legend_below, letters, log_ticks, panels

_BALANCED = "balanced circuit"


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    table = in_percent(table)
    runs = table[table["series"] != "map"]
    runs = runs.assign(
        device=runs["device"].fillna(runs["series"]) if "device" in runs else runs["series"],
        circuit=np.where(runs["series"] == _BALANCED, _BALANCED, "the paper's circuit"),
    )
    figure, (left, right) = panels(1, 2, (10, 4.8), width_ratios=(4, 3))
    _map(figure, left, table[table["series"] == "map"])
    _devices(left, right, runs)
    legend_below(figure, right, ncols=2, title=averaging(runs, ["device", "circuit"]))
    retitle(table, left, right)
    letters(left, right)
    return figure


def _map(figure: Figure, axes: Axes, rows: DataFrame) -> None:
    grid = rows.pivot_table(index="exponent", columns="step", values="recognition_rate")
    cells = axes.pcolormesh(np.exp(_edges(np.log(grid.columns.to_numpy()))), _edges(grid.index.to_numpy()), grid)
    figure.colorbar(cells, ax=axes, label=RATE)
    for (exponent, step), rate in grid.stack().items():
        options: dict[str, Any] = {"ha": "center", "va": "center", "color": "white", "textcoords": "offset points"}
        label = axes.annotate(f"{rate:.0f}", (step, exponent), (19, 0), fontsize=9, **options)
        label.set_path_effects([withStroke(linewidth=2, foreground="0.2")])
    axes.use_sticky_edges = False  # a device may lie beyond the map
    log_ticks(axes, set(grid.columns))
    axes.set(xlabel=r"Step $\alpha_p$ (share of $G_{max}$)", ylabel=r"Nonlinearity $\beta$", yticks=grid.index)
    axes.set_title("Variants of the paper's device")


def _devices(on_map: Axes, axes: Axes, runs: DataFrame) -> None:
    """A row for each device, whose number marks its place on the map."""
    shapes = runs.groupby("device", sort=False)[["alpha_p", "beta_p", "beta_m"]].first()
    for number, shape in enumerate(shapes.itertuples(), 1):
        place = shape.alpha_p, (shape.beta_p + shape.beta_m) / 2
        on_map.plot(*place, "o", markersize=13, markerfacecolor="white", markeredgecolor="black", clip_on=False)
        on_map.annotate(str(number), place, ha="center", va="center", fontsize=8)

    rates = runs.groupby(["circuit", "device"], sort=False)["recognition_rate"].agg(["mean", "std"]).fillna(0)
    for index, (circuit, own) in enumerate(rates.groupby("circuit", sort=False)):
        rows = shapes.index.get_indexer(own.index.get_level_values("device")) + 0.4 * index - 0.2
        errors = own["std"] if own["std"].any() else None
        axes.bar_label(axes.barh(rows, own["mean"], 0.38, xerr=errors, label=circuit), fmt="%.0f", padding=3, size=8)
    axes.set_yticks(range(len(shapes)), [f"{name} ({number})" for number, name in enumerate(shapes.index, 1)])
    axes.set(title="Each device as it is", xlabel=RATE, xlim=(0, 100), ylim=(len(shapes) - 0.4, -0.6))


def _edges(centres: np.ndarray) -> np.ndarray:
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])
