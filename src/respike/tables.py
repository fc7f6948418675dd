"""The tables behind the figures."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from respike.store import StoredRun
from respike.system.files import atomic

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def run_table(runs: Sequence[StoredRun]) -> pd.DataFrame:
    """A row for each run: its place in the sweep, its seed and its scalar metrics."""
    rows = []
    for run in runs:
        seed = {"seed": run.config["seed"]} if "seed" in run.config else {}
        metrics = {name: value for name, value in run.metrics.items() if not isinstance(value, list | dict)}
        rows.append({**metrics, **run.point, **seed, "basis": run.basis, "run": run.id})
    table = pd.DataFrame(rows)
    leading = list(dict.fromkeys(column for run in runs for column in run.point))
    return table[[*leading, *table.columns.drop([*leading, "basis", "run"]), "basis", "run"]]


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe, which `read_table` takes off."""
    with atomic(path) as scratch:
        _map_text(table, lambda text: f"'{text}" if text.startswith(_FORMULA_STARTS) else text).to_csv(
            scratch, index=False
        )


def read_table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, keep_default_na=False, na_values=[""], low_memory=False)
    return _map_text(table, lambda text: text.removeprefix("'"))


def _map_text(table: pd.DataFrame, change: Any) -> pd.DataFrame:
    table = table.copy()
    for column in table.select_dtypes(exclude=["number", "bool"]):
        table[column] = table[column].map(lambda cell: change(cell) if isinstance(cell, str) else cell)
    return table
