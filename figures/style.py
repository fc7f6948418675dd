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
    """Make a figure and its axes, as `pyplot.subplots` does, but without a window.

    Parameters
    ----------
    rows, columns
        How many panels there are.
    size
        The figure's width and height, in inches.
    **options
        Passed to `Figure.subplots`, such as ``sharey=True``.
    """
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def letters(*lettered: Axes) -> None:
    """Put (a), (b) and so on before the titles, for a caption to refer to."""
    for letter, axes in zip(ascii_lowercase, lettered, strict=False):
        axes.set_title(f"({letter}) {axes.get_title(matplotlib.rcParams['axes.titlelocation'])}".rstrip())


def paper_points(
    axes: Axes, x: ArrayLike, y: ArrayLike, color: str = "black", label: str = "paper", marker: str = "o"
) -> None:
    """Draw values that the paper states, as hollow markers.

    Parameters
    ----------
    axes
        The panel.
    x, y
        The points, in the units of its axes.
    color, marker
        A Matplotlib colour and marker.
    label
        The entry in the legend. An empty one leaves the points out of it.
    """
    axes.plot(x, y, marker, markersize=11, markerfacecolor="none", markeredgecolor=color, label=label, zorder=4)


def mean_curve(
    axes: Axes, rows: DataFrame, x: str, y: str, color: str, label: str, linestyle: str = "-", full_range: bool = False
) -> None:
    """Draw the mean over the runs at each x, with error bars where there are several.

    Parameters
    ----------
    axes
        The panel.
    rows
        A table with a row for each run.
    x, y
        The names of its columns to draw.
    color, linestyle
        A Matplotlib colour and line style.
    label
        The entry in the legend.
    full_range
        Let the bars reach from the lowest run to the highest, instead of one standard deviation each way.
    """
    points = rows.groupby(x, sort=False)[y].agg(["mean", "std", "min", "max"])
    if is_numeric_dtype(points.index):
        points = points.sort_index()
    reach = points[["min", "max"]].sub(points["mean"], axis=0).abs().T if full_range else points["std"]
    spread = reach if points["std"].notna().any() else None
    axes.errorbar(points.index, points["mean"], spread, color=color, label=label, linestyle=linestyle, marker="o")


def log_ticks(axes: Axes, values: set[float]) -> None:
    """A logarithmic x axis with a tick at each value. A zero gets a place left of the others."""
    if 0 in values and len(values) > 1:
        axes.set_xscale("symlog", linthresh=min(values - {0}), linscale=0.6)
    elif 0 not in values:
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
    """Add a legend whose title says what the points and error bars of `mean_curve` are.

    Parameters
    ----------
    axes
        The panel whose labelled marks are listed.
    rows
        The table that was drawn.
    repeats
        The names of columns. Rows that agree in all of them are the runs of one point.
    below
        Put the legend under the whole figure, where it hides no data.
    **options
        Passed to Matplotlib's legend, such as ``loc="lower right"``.
    """
    title = averaging(rows, repeats)
    if below:
        legend_below(cast(Figure, axes.get_figure(root=True)), axes, title=title, **options)
    else:
        axes.legend(title=title, alignment="left", **options)


def legend_below(figure: Figure, marks: Axes | Sequence[Artist], ncols: int = 4, **options: Any) -> None:
    """One legend for the whole figure, where it hides no data: of these marks, or of those in these axes."""
    handles = marks.get_legend_handles_labels()[0] if isinstance(marks, Axes) else marks
    figure.legend(handles=handles, loc="outside lower center", ncols=ncols, **options)
