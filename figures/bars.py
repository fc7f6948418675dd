"""Bar charts that compare a few cases."""

from collections.abc import Iterable

from matplotlib.axes import Axes
from pandas import Series


def bars(
    axes: Axes, names: Iterable[str], heights: Series, colors: Iterable[str], spreads: Series | None = None
) -> None:
    """Bars at 0, 1, 2 and so on, each with its height written above it."""
    places = range(len(heights))
    drawn = axes.bar(places, heights, yerr=None if spreads is None else spreads.fillna(0), color=list(colors))
    axes.bar_label(drawn, [f"{height:,.0f}" if height >= 100 else f"{height:.3g}" for height in heights], padding=8)
    axes.set_xticks(places, list(names))
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.margins(y=0.2)
