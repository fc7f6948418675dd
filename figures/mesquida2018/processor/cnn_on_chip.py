"""The converted CNN on a mesh."""

from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.bars import bars
from respike.figures.generated import retitle
from respike.figures.mesquida2018.processor.loads import PLACEMENTS
from respike.figures.pictures import to_picture
from respike.figures.rows import rows_of
from respike.figures.style import averaging, legend_below, letters, panels


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (maps, (links, latency, energy)) = panels(2, 3, size=(11, 6.6))
    images, routers = rows_of(table, "kind", "image", "router")
    for axes, name in zip(maps, PLACEMENTS, strict=True):
        grid = to_picture(routers[routers.placement == name], "flits")
        shades = axes.imshow(grid / 1e3, vmin=0, vmax=routers.flits.max() / 1e3)
        rows, columns = grid.shape
        axes.set(title=f"{name.capitalize()}: {rows} by {columns} clusters", xticks=[], yticks=[])
    figure.colorbar(shades, ax=maps, label="Flits through a router\n(thousands an image)", shrink=0.9)

    groups = images.groupby("placement")
    for axes, column, scale in ((links, "links", 1e3), (latency, "latency_ms", 1), (energy, "clocked_energy_uJ", 1)):
        mean, spread = (groups[column].agg(kind)[list(PLACEMENTS)] / scale for kind in ("mean", "std"))
        bars(axes, PLACEMENTS, mean, PLACEMENTS.values(), None if column == "links" else spread)
        axes.set_xlabel("Placement")
    energy.axhline(
        images.energy_uJ.mean(), color="black", label=f"energy of the events alone: {images.energy_uJ.mean():.3g} µJ"
    )
    links.set(title="Traffic", ylabel="Links crossed (thousands an image)")
    latency.set(title="Latency", ylabel="Time to the last output (ms)")
    energy.set(title="Energy, every cycle paid for", ylabel="Energy for one image (µJ)")
    retitle(table, *maps, links, latency, energy)
    letters(*maps, links, latency, energy)
    legend_below(figure, energy, title=averaging(images, ["placement"], of="image"))
    return figure
