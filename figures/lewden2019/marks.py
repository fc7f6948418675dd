"""What the figures of this paper share. It shows full ranges, where others show standard deviations."""

from typing import Any

from matplotlib.axes import Axes
from pandas import DataFrame

RATE = "Recognition rate (%)"
UNUSED = "Outputs without a label (%)"


def in_percent(table: DataFrame) -> DataFrame:
    return table.assign(rate=100 * table["recognition_rate"], unused=100 * table["unused_share"])


def mean_and_range(axes: Axes, rows: DataFrame, x: str, y: str, label: str, shift: float = 0, **look: Any) -> None:
    points = rows.groupby(x)[y].agg(["mean", "min", "max", "size"])
    reach = [(points["mean"] - points["min"]).clip(lower=0), (points["max"] - points["mean"]).clip(lower=0)]
    fewest, most = points["size"].min(), points["size"].max()
    runs = "one run" if most == 1 else f"mean and range of {'' if fewest == most else 'up to '}{most} runs"
    axes.errorbar(
        points.index + shift, points["mean"], reach if most > 1 else None, marker="o", label=f"{label}: {runs}", **look
    )
