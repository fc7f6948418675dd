"""Recognition rates, which are stored from 0 to 1 and shown in percent."""

from pandas import DataFrame, Series

RATE = "Recognition rate (%)"
ERROR = "Test error (%)"


def in_percent(table: DataFrame, *shares: str) -> DataFrame:
    """The table with its recognition rate, and the columns `shares`, in percent."""
    return table.assign(**{column: 100 * table[column] for column in ("recognition_rate", *shares)})


def error_percent(table: DataFrame) -> Series:
    return 100 * (1 - table["recognition_rate"])
