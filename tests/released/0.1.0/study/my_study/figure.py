"""Stored runs to a table, and the table to a figure."""

import pandas as pd
from matplotlib.figure import Figure

from respike.figures.style import panels
from respike.store import StoredRun


def tabulate(runs: list[StoredRun]) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame(
            {
                "step": run.point["step"],
                "current_pA": (1e12 * run.arrays["current"]).round(6),
                "rate_Hz": run.arrays["rate"],
                "run": run.id,
            }
        )
        for run in runs
    )


def draw(table: pd.DataFrame, paper_values: dict[str, float]) -> Figure:
    figure, axes = panels()
    for step, rows in table.groupby("step", sort=False):
        axes.plot(rows["current_pA"], rows["rate_Hz"], marker="o", label=step)
    axes.set(xlabel="Input current (pA)", ylabel="Firing rate (Hz)")
    axes.legend(title="adaptation step")
    return figure
