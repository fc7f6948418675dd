"""Stored runs to tables."""

from collections.abc import Sequence

from pandas import DataFrame, concat

from respike.store import StoredRun


def columns(runs: Sequence[StoredRun]) -> DataFrame:
    return concat([DataFrame(run.arrays) for run in runs], ignore_index=True)


def without_remedies(runs: Sequence[StoredRun]) -> DataFrame:
    """Table 2.1 is Table 2.2 before the operators of section 2.5.4."""
    table = columns(runs)
    return table[~table.remedy].drop(columns="remedy")
