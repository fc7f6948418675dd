"""The marks that all figures share."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any, cast

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike
from pandas import DataFrame
from pandas.api.types import is_numeric_dtype


def panels(rows: int = 1, columns: int = 1, size: tuple[float, float] = (6.4, 4), **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes, as from `pyplot.subplots`."""
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def letters(*lettered: Axes) -> None:
    """Put (a), (b) and so on before the titles, for a caption to refer to."""
    for letter, axes in zip(ascii_lowercase, lettered, strict=False):
        axes.set_title(f"({letter}) {axes.get_title(matplotlib.rcParams['axes.titlelocation'])}".rstrip())


def paper_points(
    axes: Axes, x: ArrayLike, y: ArrayLike, color: str = "black", label: str = "paper", marker: str = "o"
) -> None:
    """Values that the paper states, as hollow markers."""
    axes.plot(x, y, marker, markersize=11, markerfacecolor="none", markeredgecolor=color, label=label, zorder=4)


def mean_curve(
    axes: Axes, rows: DataFrame, x: str, y: str, color: str, label: str, linestyle: str = "-", full_range: bool = False
) -> None:
    """The mean of column `y` over the runs at each `x`, with their standard deviation or their full range."""
    points = rows.groupby(x, sort=False)[y].agg(["mean", "std", "min", "max"])
    if is_numeric_dtype(points.index):
        points = points.sort_index()
    reach = points[["min", "max"]].sub(points["mean"], axis=0).abs().T if full_range else points["std"]
    spread = reach if points["std"].notna().any() else None
    axes.errorbar(points.index, points["mean"], spread, color=color, label=label, linestyle=linestyle, marker="o")


def log_ticks(axes: Axes, values: set[float]) -> None:
    """A logarithmic x axis with a tick at each value. A zero gets a place left of the others."""
    if 0 in values:
        axes.set_xscale("symlog", linthresh=min(values - {0}), linscale=0.6)
    else:
        axes.set_xscale("log")
    axes.autoscale_view(scaley=False)  # margins that were taken on the linear scale would be lopsided
    axes.set_xticks(sorted(values), [f"{value:g}" for value in sorted(values)])
    axes.xaxis.set_minor_locator(NullLocator())


def averaging(rows: DataFrame, repeats: list[str], of: str = "run", full_range: bool = False) -> str:
    """What a point and its error bar are. Rows that agree in the columns `repeats` make one point."""
    counts = rows.groupby(repeats, dropna=False).size()
    if counts.max() == 1:
        return f"one {of} a point"
    number = str(counts.max()) if counts.min() == counts.max() else f"up to {counts.max()}"
    return f"mean and {'range' if full_range else 'standard deviation'} of {number} {of}s"


def legend(axes: Axes, rows: DataFrame, repeats: list[str], below: bool = False, **options: Any) -> None:
    """A legend that explains the marks of `mean_curve`. Rows that agree in the columns `repeats` make one point."""
    title = averaging(rows, repeats)
    if below:
        legend_below(cast(Figure, axes.get_figure(root=True)), axes, title=title, **options)
    else:
        axes.legend(title=title, alignment="left", **options)


def legend_below(figure: Figure, marks: Axes | Sequence[Artist], ncols: int = 4, **options: Any) -> None:
    """One legend for the whole figure, where it hides no data: of these marks, or of those in these axes."""
    handles = marks.get_legend_handles_labels()[0] if isinstance(marks, Axes) else marks
    figure.legend(handles=handles, loc="outside lower center", ncols=ncols, **options)
