"""Fig. 4, 5 and 9: single devices on the bench."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.figures import memristor_fit
from respike.figures.generated import is_generated, retitle
from respike.figures.rows import data_name, origin
from respike.figures.style import letters, panels
from respike.store import StoredRun

_PULSES_BETWEEN_ROWS = 5


def tabulate_window(runs: Sequence[StoredRun]) -> DataFrame:
    (run,) = runs
    lag = np.round(1e3 * run.arrays["lag"], 9)
    return DataFrame({"lag_ms": lag, "change": run.arrays["change"], "lag_step_ms": round(lag[1] - lag[0], 9)})


def window(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels()
    axes.axhline(0, color="black", linewidth=0.8)
    axes.axvspan(0, paper["window"], color="0.92", label="the paper's window, $t_{PRE}$")
    axes.plot(table["lag_ms"], 100 * table["change"], ".", label="ours, one pair of spikes each")
    axes.set(xlabel=r"$\Delta t = t_{post} - t_{pre}$ (ms)", ylabel="Change of conductance (% of $G_{max}$)")
    axes.legend(loc="upper left")
    return figure


def tabulate_fit(runs: Sequence[StoredRun]) -> DataFrame:
    """The measured device comes first, if there is one."""
    run = runs[0]
    data = "generated readings" if run.basis == "synthetic" else data_name(run)
    return DataFrame(run.arrays).assign(rmse=run.metrics["rmse"], data=data, **origin(run))


def fitted(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure = memristor_fit.draw(table)
    if is_generated(table):
        retitle(table, *figure.axes[: len(figure.axes) // 2])
        figure.suptitle(
            "No measured device: these readings are Eq. 1 and 2 themselves, with noise.\n"
            "The fit tests our fitting code, and says nothing about real devices."
        )
    else:
        figure.suptitle(f"Not the paper's device, but {table['data'].iloc[0]}", parse_math=False)
    return figure


def tabulate_ramps(runs: Sequence[StoredRun]) -> DataFrame:
    parts = []
    for run in runs:
        up, down = (run.arrays[direction][::_PULSES_BETWEEN_ROWS] for direction in ("up", "down"))
        row, device = np.indices(up.shape).reshape(2, -1)
        columns = {"device": device, "pulse": row * _PULSES_BETWEEN_ROWS, "up": up.ravel(), "down": down.ravel()}
        parts.append(DataFrame({"dispersion": run.point["dispersion"], **columns, **run.metrics, "run": run.id}))
    return concat(parts, ignore_index=True)


def ramps(table: DataFrame, paper: dict[str, float]) -> Figure:
    groups = table.groupby("dispersion")
    figure, grid = panels(2, len(groups), (9.6, 4.6), sharex=True, sharey=True)
    for column, (dispersion, rows) in zip(grid.T, groups, strict=True):
        for index, (axes, direction) in enumerate(zip(column, ("up", "down"), strict=True)):
            curves = rows.pivot(index="pulse", columns="device", values=direction)
            axes.plot(curves.index, curves.to_numpy(), color=f"C{index}", alpha=0.3, linewidth=0.7)
        stated = paper.get(f"stuck_{100 * dispersion:.0f}")
        stuck = f"{rows['unprogrammable_share'].iloc[0]:.1%} stuck" + (f" (paper: {stated:g}%)" if stated else "")
        column[0].set_title(f"$\\sigma/\\mu$ = {dispersion:.0%}\n{stuck}")
        column[1].set_xlabel("Pulse number")
    grid[0, 0].set_ylabel("Potentiation: $G / G_{max}$")
    grid[1, 0].set_ylabel("Depression: $G / G_{max}$")
    letters(*grid[0])
    return figure
