"""Building an item's table from stored runs, and taking it apart to draw it."""

import re

from pandas import DataFrame, Series

from respike.store import StoredRun


def origin(run: StoredRun) -> dict[str, str]:
    """The columns that tell the claims and the report where a row comes from."""
    return {"basis": run.basis, "run": run.id}


def data_name(run: StoredRun) -> str:
    """The data that a run really had, which need not be the paper's, without their credits and counts."""
    return re.split(r",| \(", run.result["provenance"]["data"][0]["origin"])[0]


def origin_last(table: DataFrame) -> DataFrame:
    return table[[*table.columns.drop(["basis", "run"]), "basis", "run"]]


def rows_of(table: DataFrame, column: str, *values: str) -> list[DataFrame]:
    """For each value, the rows that have it in `column`."""
    return [table[table[column] == value] for value in values]


def magnitudes(quantities: Series, unit: str) -> Series:
    """The numbers of swept values such as `25ms`, which are all in `unit` or have none."""
    return quantities.map(lambda quantity: float(str(quantity).removesuffix(unit)))
