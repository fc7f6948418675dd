"""The device among the published ones, by figures of merit."""

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter
from pandas import DataFrame

from respike.figures.style import panels

# The columns of each panel, their factor, and whether its axis is logarithmic.
_PANELS = {
    "On/off ratio": (["on_off_ratio"], 1, True),
    "States": (["states_up", "states_down"], 1, True),
    "Nonlinearity label": (["nonlinearity_up", "nonlinearity_down"], 1, False),
    "Cycle to cycle (%)": (["cycle_to_cycle"], 100, False),
}


def draw(table: DataFrame) -> Figure:
    """`table` has the column `device` and one for each figure of merit. Its first row is the assessed device."""
    figure, grid = panels(1, len(_PANELS), (9.4, 1 + 0.26 * len(table)), sharey=True)
    colors = ["C0", *["0.45"] * (len(table) - 1)]
    for axes, (label, (columns, factor, is_log)) in zip(grid, _PANELS.items(), strict=True):
        for column, marker in zip(columns, "^v" if columns[1:] else "o", strict=True):
            axes.scatter(factor * table[column].astype(float), range(len(table)), c=colors, marker=marker, zorder=3)
        axes.axhspan(-0.5, 0.5, color="C0", alpha=0.1, lw=0)
        axes.set(xlabel=label, xscale="log" if is_log else "linear")
        axes.grid(axis="y", color="0.92")
        if is_log:
            axes.xaxis.set_major_formatter("{x:,g}")
            axes.xaxis.set_minor_formatter(NullFormatter())
    grid[0].set_yticks(range(len(table)), table["device"], parse_math=False)
    grid[0].set_ylim(len(table) - 0.5, -0.5)
    return figure
