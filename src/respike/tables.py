"""The tables behind the figures."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from respike.store import StoredRun
from respike.system.files import atomic

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def run_table(runs: Sequence[StoredRun]) -> pd.DataFrame:
    """Make a table with a row for each run.

    Parameters
    ----------
    runs
        Finished runs, such as those that an item's ``tabulate`` gets.

    Returns
    -------
    DataFrame
        The columns of each run's ``point``, its scalar metrics, and ``seed``, ``basis`` and ``run``.
    """
    rows = []
    for run in runs:
        seed = {"seed": run.config["seed"]} if "seed" in run.config else {}
        metrics = {name: value for name, value in run.metrics.items() if not isinstance(value, list | dict)}
        rows.append({**metrics, **run.point, **seed, "basis": run.basis, "run": run.id})
    table = pd.DataFrame(rows, columns=None if rows else ["basis", "run"])
    leading = list(dict.fromkeys(column for run in runs for column in run.point))
    return table[[*leading, *table.columns.drop([*leading, "basis", "run"]), "basis", "run"]]


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Text that would be run as a formula, or changed like `007`, gets an apostrophe that `read_table` takes off."""
    guarded = _map_text(table, lambda text: f"'{text}" if text.startswith(_FORMULA_STARTS) else text)
    for column, cells in guarded.items():
        if pd.api.types.infer_dtype(cells) == "string" and not _reads_back(cells):
            guarded[column] = cells.map(lambda text: text and f"'{text}", na_action="ignore")
    with atomic(path) as scratch:
        guarded.to_csv(scratch, index=False)


def _reads_back(cells: pd.Series) -> bool:
    text = cells.to_csv(index=False)
    return _read_csv(io.StringIO(text)).to_csv(index=False) == text


def _read_csv(file: Path | io.StringIO) -> pd.DataFrame:
    return pd.read_csv(file, keep_default_na=False, na_values=[""], low_memory=False)


def read_table(path: Path) -> pd.DataFrame:
    return _map_text(_read_csv(path), lambda text: text.removeprefix("'"))


def _map_text(table: pd.DataFrame, change: Any) -> pd.DataFrame:
    table = table.copy()
    for column in table.select_dtypes(exclude=["number", "bool"]):
        table[column] = table[column].map(lambda cell: change(cell) if isinstance(cell, str) else cell)
    return table
