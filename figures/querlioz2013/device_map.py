"""Beyond the paper: the recognition rate over step size and nonlinearity, with devices marked on it."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from pandas import DataFrame

from respike.figures.generated import retitle
from respike.figures.rates import RATE, in_percent
from respike.figures.style import averaging, legend_below, log_ticks, panels

_MARKERS = "*Ds^v"
_SHAPE = r"$\alpha_p$ = {alpha_p:.2g}, $\alpha_m$ = {alpha_m:.2g}, $\beta_p$ = {beta_p:.2g}, $\beta_m$ = {beta_m:.2g}"


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    table = in_percent(table)
    grid = table[table["series"] == "map"].pivot_table(index="exponent", columns="step", values="recognition_rate")
    figure, axes = panels(size=(7, 5.4))
    steps = np.exp(_edges(np.log(grid.columns.to_numpy())))
    cells = axes.pcolormesh(steps, _edges(grid.index.to_numpy()), grid)
    figure.colorbar(cells, label=RATE)
    for (exponent, step), rate in grid.stack().items():
        options = {"ha": "center", "va": "center", "color": "white", "textcoords": "offset points"}
        label = axes.annotate(f"{rate:.0f}", (step, exponent), (19, 0), fontsize=9, **options)
        label.set_path_effects([withStroke(linewidth=2, foreground="0.2")])

    for marker, (name, runs) in zip(
        _MARKERS, table[table["series"] != "map"].groupby("series", sort=False), strict=False
    ):
        device = runs.iloc[0]
        spread = f" ± {runs['recognition_rate'].std():.1f}" if len(runs) > 1 else ""
        shape = _SHAPE.format_map(device)
        axes.plot(
            device.alpha_p,
            (device.beta_p + device.beta_m) / 2,
            marker,
            markersize=15 if marker == "*" else 8,
            markerfacecolor="C1",
            markeredgecolor="black",
            clip_on=False,
            label=f"{name}: {runs['recognition_rate'].mean():.1f}{spread}%  ({shape})",
        )
    axes.use_sticky_edges = False  # a device may lie beyond the map
    log_ticks(axes, set(grid.columns))
    axes.set(xlabel=r"Step $\alpha_p$ (share of $G_{max}$)", ylabel=r"Nonlinearity $\beta$", yticks=grid.index)
    retitle(table, axes)
    title = f"each device's own rate, {averaging(table[table['series'] != 'map'], ['series'])}"
    legend_below(figure, axes, ncols=1, title=title)
    return figure


def _edges(centres: np.ndarray) -> np.ndarray:
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])
