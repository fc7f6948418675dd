"""The look that all figures share."""

import textwrap
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, cast

import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from respike.files import atomic


def style() -> AbstractContextManager[None]:
    return matplotlib.style.context(["default", Path(__file__).with_name("respike.mplstyle")])


def save(figure: Figure, path: Path) -> None:
    with style(), atomic(path) as scratch:
        figure.savefig(scratch)


def panels(rows: int = 1, columns: int = 1, size: tuple[float, float] = (6.4, 4), **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes, as from `pyplot.subplots`."""
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def paper_points(axes: Axes, x: ArrayLike, y: ArrayLike, color: str = "black", label: str = "paper") -> None:
    """Values that the paper states, as hollow markers."""
    axes.plot(x, y, "o", markersize=11, markerfacecolor="none", markeredgecolor=color, label=label, zorder=4)


def mean_curve(axes: Axes, rows: pd.DataFrame, x: str, y: str, color: str, label: str, linestyle: str = "-") -> None:
    """The mean of column `y` over the runs at each `x`, with their standard deviation."""
    points = rows.groupby(x, sort=False).agg(mean=(y, "mean"), spread=(y, "std"))
    if pd.api.types.is_numeric_dtype(points.index):
        points = points.sort_index()
    spread = points["spread"] if points["spread"].notna().any() else None
    axes.errorbar(points.index, points["mean"], spread, color=color, label=label, linestyle=linestyle, marker="o")


def log_ticks(axes: Axes, values: set[float]) -> None:
    """A logarithmic x axis with a tick at each value. A zero gets a place left of the others."""
    if 0 in values:
        axes.set_xscale("symlog", linthresh=min(values - {0}), linscale=0.6)
    else:
        axes.set_xscale("log")
    axes.set_xticks(sorted(values), [f"{value:g}" for value in sorted(values)])
    axes.xaxis.set_minor_locator(NullLocator())


def legend(axes: Axes, rows: pd.DataFrame, repeats: list[str], below: bool = False, **options: Any) -> None:
    """A legend that explains the marks of `mean_curve`. Rows that agree in the columns `repeats` make one point."""
    counts = rows.groupby(repeats, dropna=False).size()
    runs = str(counts.max()) if counts.min() == counts.max() else f"up to {counts.max()}"
    title = "one run a point" if counts.max() == 1 else f"mean and standard deviation of {runs} runs"
    if below:
        whole = cast(Figure, axes.get_figure(root=True))
        whole.legend(*axes.get_legend_handles_labels(), title=title, loc="outside lower center", ncols=4, **options)
    else:
        axes.legend(title=title, alignment="left", **options)


def stamp(figure: Figure, lines: list[str]) -> None:
    """Small print in a strip of its own above the figure."""
    width, height = figure.get_size_inches()
    lines = [part for line in lines for part in textwrap.wrap(line, int(16 * width))]
    if lines:
        strip = 0.08 + 0.14 * len(lines)
        figure.set_size_inches(width, height + strip)
        figure.set_layout_engine("constrained", rect=(0, 0, 1, height / (height + strip)))
        figure.text(0.01, 0.99, "\n".join(lines), fontsize=8, color="0.3", va="top", parse_math=False)
