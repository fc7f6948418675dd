"""Fig. 4 and the ten digits: the recognition rate and the unused outputs against one parameter."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.lewden2019.marks import RATE, UNUSED, in_percent, mean_and_range
from respike.figures.style import log_ticks, panels, paper_points
from respike.store import StoredRun
from respike.tables import run_table

_SHIFT = 0.04  # mV, so that two ranges do not hide each other


def tabulate_offsets(runs: Sequence[StoredRun]) -> DataFrame:
    table = run_table(runs)
    table.insert(1, "offset_mV", table.pop("offset").str.removesuffix("mV").astype(float))
    return table


def offsets(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (left, right) = panels(1, 2, (8.4, 4.2))
    curves = [
        ("equal", "equal capacitors", -_SHIFT, {"color": "C0"}),
        ("spread", "capacitors within ±20%", _SHIFT, {"color": "C1", "linestyle": "--"}),
    ]
    for series, label, shift, look in curves:
        rows = in_percent(table[table["series"] == series])
        mean_and_range(left, rows, "offset_mV", "rate", label, shift, **look)
        mean_and_range(right, rows, "offset_mV", "unused", label, shift, **look)
    paper_points(left, [-_SHIFT, 4 - _SHIFT], [paper["nominal"], paper["offsets"]], "C0", "paper, equal")
    paper_points(left, [4 + _SHIFT], [paper["offsets_and_capacitors"]], "C1", "paper, within ±20%")
    for axes, title, ylabel in (left, "(a)", RATE), (right, "(b)", UNUSED):
        axes.set(title=title, xlabel=r"Largest offset $\varepsilon$ (mV)", ylabel=ylabel)
    right.set_ylim(0, 100)
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def outputs(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (left, right) = panels(1, 2, (8.4, 3.8))
    for axes, column, ylabel in (left, "rate", RATE), (right, "unused", UNUSED):
        mean_and_range(axes, in_percent(table), "outputs", column, "ours", color="C0")
        log_ticks(axes, set(table["outputs"]))
        axes.set(xlabel="Output neurons", ylabel=ylabel, ylim=(0, 100))
    left.legend(loc="lower right")
    return figure
