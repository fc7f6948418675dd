"""Potentials and spikes against time, one lane for each neuron."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame

from respike.figures.style import legend_below, panels
from respike.system.drawing import style

_MOST_LANES = 60


def chronogram(trace: DataFrame, title: str = "") -> Figure:
    """Draw `Result.trace()`, or any of its rows."""
    lanes = [rows for _, rows in trace.groupby("neuron", sort=False)]
    if not 0 < len(lanes) <= _MOST_LANES:
        raise ValueError(f"a chronogram shows 1 to {_MOST_LANES} neurons, not {len(lanes)}: select rows of the trace")
    heights = [0.45 if rows.input.iloc[0] else 1.5 if np.ptp(rows.potential) > 4 else 0.9 for rows in lanes]
    # A block that holds every neuron tells none of them apart.
    blocks = {name.partition("/")[0] for name in trace.neuron[~trace.input]}
    block = f"{blocks.pop()}/" if len(blocks) == 1 else ""
    with style():  # colours are fixed by to_hex, because the caller saves the figure outside this style
        size = (7, 1.2 + 0.52 * sum(heights))
        figure, axes = panels(len(lanes), size=size, sharex=True, squeeze=False, height_ratios=heights)
        for lane, rows in zip(axes[:, 0], lanes, strict=True):
            _lane(lane, rows, rows.neuron.iloc[0].removeprefix(block))
        axes[-1, 0].set_xlabel("Time (ticks)")
        axes[-1, 0].locator_params("x", integer=True)
        figure.align_ylabels()
        figure.suptitle(title, parse_math=False)
        key = [
            Line2D([], [], color=to_hex("C0"), label="potential (elementary weights)"),
            Line2D([], [], color="0.5", linestyle=":", label="threshold"),
            Line2D(
                [], [], color=to_hex("C1"), marker="|", markersize=10, markeredgewidth=2, linestyle="", label="spike"
            ),
        ]
        if (trace.spike < 0).any():
            key.append(Line2D([], [], color=to_hex("C1"), linewidth=2, linestyle=(0, (1, 1)), label="negative spike"))
        legend_below(figure, key)
    return figure


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    return chronogram(table, table.title.iloc[0])


def _lane(axes: Axes, rows: DataFrame, name: str) -> None:
    threshold, spikes = rows.threshold.iloc[0], rows[rows.spike != 0]
    for tick, sign in zip(spikes.tick, spikes.spike, strict=True):
        axes.axvline(tick, color=to_hex("C1"), linewidth=2, linestyle="-" if sign > 0 else (0, (1, 1)), zorder=3)
    axes.set_ylabel(name.replace("/", ": "), rotation=0, ha="right", va="center", parse_math=False)
    axes.grid(axis="x", color="0.92")
    axes.tick_params(axis="y", labelsize=8)
    if rows.input.iloc[0]:
        axes.set_yticks([])
        return
    axes.step(rows.tick, rows.potential, where="post", color=to_hex("C0"))
    axes.axhline(threshold, color="0.5", linestyle=":", linewidth=1)
    lowest = min(rows.potential.min(), 0)
    zero_has_room = min(-lowest, threshold) > (threshold - lowest) / 4
    axes.set_yticks([lowest, 0, threshold] if zero_has_room else [lowest, threshold])
    axes.margins(y=0.12)
