"""Recognition rates, which are stored from 0 to 1 and shown in percent."""

from matplotlib.axes import Axes
from pandas import DataFrame, Series

RATE = "Recognition rate (%)"
ERROR = "Test error (%)"


def widen(axes: Axes, points: float = 20) -> None:
    """Give the y axis of a rate at least so many points, so that scatter between seeds does not look like an effect."""
    low, high = axes.get_ylim()
    if high - low < points:
        top = min((low + high + points) / 2, max(high, 100))
        axes.set_ylim(max(top - points, min(low, 0)), max(top, points))
    axes.locator_params("y", steps=[1, 2, 5, 10])


def in_percent(table: DataFrame, *shares: str) -> DataFrame:
    """The table with its recognition rate, and the columns `shares`, in percent."""
    return table.assign(**{column: 100 * table[column] for column in ("recognition_rate", *shares)})


def error_percent(table: DataFrame) -> Series:
    return 100 * (1 - table["recognition_rate"])
