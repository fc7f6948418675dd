"""Recognition rates, which are stored from 0 to 1 and shown in percent."""

from matplotlib.axes import Axes
from pandas import DataFrame, Series

RATE = "Recognition rate (%)"
ERROR = "Test error (%)"

_NARROWEST = 20  # points


def widen(axes: Axes) -> None:
    """Give the y axis of a rate enough points that the scatter between seeds does not look like an effect."""
    low, high = axes.get_ylim()
    if high - low < _NARROWEST:
        top = min((low + high + _NARROWEST) / 2, max(high, 100))
        axes.set_ylim(max(top - _NARROWEST, min(low, 0)), max(top, _NARROWEST))


def in_percent(table: DataFrame, *shares: str) -> DataFrame:
    """The table with its recognition rate, and the columns `shares`, in percent."""
    return table.assign(**{column: 100 * table[column] for column in ("recognition_rate", *shares)})


def error_percent(table: DataFrame) -> Series:
    return 100 * (1 - table["recognition_rate"])
