"""The look that all figures share."""

import textwrap
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from respike.files import atomic

_SHORTENED = "shorter training than the paper's"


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
    """The mean of column `y` over the runs at each `x`, with their standard deviation. Shortened runs are crosses."""
    points = rows.groupby(x, sort=False).agg(mean=(y, "mean"), spread=(y, "std"), basis=("basis", "first"))
    if pd.api.types.is_numeric_dtype(points.index):
        points = points.sort_index()
    axes.errorbar(points.index, points["mean"], points["spread"], color=color, label=label, linestyle=linestyle)
    for (position, point), shortened in zip(points.iterrows(), points["basis"] == "shortened", strict=True):
        axes.plot([position], [point["mean"]], "x" if shortened else "o", color=color)


def legend(axes: Axes, rows: pd.DataFrame, repeats: list[str], **options: Any) -> None:
    """A legend that explains the marks of `mean_curve`. Rows that agree in the columns `repeats` make one point."""
    if (rows["basis"] == "shortened").any():
        axes.plot([], [], "x", color="black", label=_SHORTENED)
    counts = rows.groupby(repeats, dropna=False).size()
    runs = str(counts.max()) if counts.min() == counts.max() else f"up to {counts.max()}"
    title = "one run a point" if counts.max() == 1 else f"mean and standard deviation of {runs} runs"
    axes.legend(title=title, **options)


def footnote(figure: Figure, lines: list[str]) -> None:
    """Small print in a strip of its own below the figure."""
    width, height = figure.get_size_inches()
    lines = [part for line in lines for part in textwrap.wrap(line, int(16 * width))]
    if lines:
        strip = 0.06 + 0.14 * len(lines)
        share = strip / (height + strip)
        figure.set_size_inches(width, height + strip)
        figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
        figure.text(0.01, 0.01, "\n".join(lines), fontsize=8, color="0.3", va="bottom", parse_math=False)
