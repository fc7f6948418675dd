"""The converted CNN on a mesh."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from respike.figures.mesquida2018.processor.loads import PLACEMENTS
from respike.figures.style import panels


def draw(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    figure, (maps, (links, latency, energy)) = panels(2, 3, size=(11, 6.6))
    images, routers = (table[table.kind == kind] for kind in ("image", "router"))
    for axes, name in zip(maps, PLACEMENTS, strict=True):
        grid = routers[routers.placement == name].pivot(index="row", columns="column", values="flits")
        shades = axes.imshow(grid / 1e3, vmin=0, vmax=routers.flits.max() / 1e3)
        rows, columns = grid.shape
        axes.set(title=f"{name}: {rows} x {columns} clusters", xticks=[], yticks=[])
    figure.colorbar(shades, ax=maps, label="flits through a router\n(thousands an image)", shrink=0.9)

    groups = images.groupby("placement")
    for axes, column, scale in ((links, "links", 1e3), (latency, "latency_ms", 1), (energy, "clocked_energy_uJ", 1)):
        mean, spread = (groups[column].agg(kind)[list(PLACEMENTS)].fillna(0) / scale for kind in ("mean", "std"))
        bars = axes.bar(list(PLACEMENTS), mean, yerr=None if column == "links" else spread, color=PLACEMENTS.values())
        axes.bar_label(bars, fmt="%.3g")
        axes.margins(y=0.25)
    energy.axhline(images.energy_uJ.mean(), color="black", label=f"events alone: {images.energy_uJ.mean():.3g} µJ")
    energy.legend(loc="upper left")
    links.set(title="Traffic", ylabel="links crossed (thousands an image)")
    latency.set(title="Latency", ylabel="until the last output (ms)")
    energy.set(title="Energy, if every cycle is paid for", ylabel="for one image (µJ)")
    figure.supxlabel(f"Means of {groups.size().max()} images; error bars are standard deviations.", fontsize=9)
    return figure
