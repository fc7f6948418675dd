"""Beyond the paper: the error and the writes with flawed devices."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.generated import retitle
from respike.figures.rates import ERROR, error_percent
from respike.figures.rows import magnitudes
from respike.figures.style import legend, letters, log_ticks, mean_curve, panels
from respike.store import StoredRun
from respike.tables import run_table

_FLAWS = {
    "nonlinearity": r"Nonlinearity of potentiation, $\beta_p$",
    "levels": "Conductance levels",
    "retention": "Retention time (s)",
}
_ROWS = {"error": ERROR, "writes_per_device": "Writes of a device"}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    table = run_table(runs)
    table["flaw"] = magnitudes(table["flaw"], "s")
    table.insert(2, "error", error_percent(table))
    return table


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    flaws = [flaw for flaw in _FLAWS if flaw in set(table["series"])]
    figure, grid = panels(2, len(flaws), (9.6, 5.4), sharex="col", sharey="row", squeeze=False)
    device = table[table["series"] == "device"]
    for (column, ylabel), row in zip(_ROWS.items(), grid, strict=True):
        for flaw, axes in zip(flaws, row, strict=True):
            rows = table[table["series"] == flaw]
            mean_curve(axes, rows, "flaw", column, "C0", "with the flaw")
            axes.axhline(device[column].mean(), color="C1", linestyle="--", label="the device without it")
            log_ticks(axes, set(rows["flaw"]))
        row[0].set(ylabel=ylabel, ylim=(0, 1.1 * table[column].max() or 1))
    for flaw, axes in zip(flaws, grid[-1], strict=True):
        axes.set_xlabel(_FLAWS[flaw])
    legend(grid[0, 0], table, ["series", "flaw"], below=True)
    retitle(table, *grid[0])
    letters(*grid[0])
    return figure
