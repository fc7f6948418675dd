"""For an item that compares a few named conditions: each series is one of them, and each run is a dot."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.generated import retitle
from respike.figures.rates import RATE, in_percent
from respike.figures.style import legend_below, panels
from respike.store import StoredRun
from respike.tables import run_table


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    table = run_table(runs)
    table.insert(1, "series_mean", table.groupby("series")["recognition_rate"].transform("mean"))
    return table


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    rows = in_percent(table, "series_mean")
    figure, axes = panels(size=(6.4, 1.6 + 0.4 * rows["series"].nunique()))
    axes.plot(rows["recognition_rate"], rows["series"], "o", color="C0", alpha=0.7, label="a run")
    axes.plot(rows["series_mean"], rows["series"], "|", color="C1", markersize=16, markeredgewidth=2, label="mean")
    # A narrow axis would make the scatter between seeds look like an effect.
    lowest, highest = rows["recognition_rate"].agg(["min", "max"])
    axes.set(xlabel=RATE, xlim=(max(lowest - 10, 0), min(highest + 10, 100)), ylabel="Dispersion")
    axes.set_ylim(rows["series"].nunique() - 0.5, -0.5)
    retitle(table, axes)
    legend_below(figure, axes)
    return figure
