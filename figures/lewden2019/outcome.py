"""Fig. 3: the conductance maps and the confusion matrix of one run, and the rate with and without the flags."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from pandas import DataFrame, concat

from respike.figures.generated import class_names, titled
from respike.figures.pictures import to_cells, to_picture
from respike.figures.rates import RATE, in_percent
from respike.figures.rows import origin, rows_of
from respike.figures.style import paper_points
from respike.store import StoredRun
from respike.tables import run_table

_MAPS_OF_A_CLASS, _MOST_CLASSES = 5, 12
_RULES = {"flag": "with\nflags", "overlap": "overlap\nonly"}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    """The column `part` tells the rows apart: the rates of each run, and the maps and the counts of the first."""
    first = runs[0]
    # A word among the class names keeps one such as 007 text in the CSV.
    rates = run_table(runs).assign(part="rates", label="all classes")
    details = concat([_confusion(first), *_maps(first)]).assign(**origin(first))
    return concat([rates, details], ignore_index=True)


def _confusion(run: StoredRun) -> DataFrame:
    cells = to_cells(run.arrays["confusion"], "count")
    return cells.assign(part="confusion", label=run.arrays["classes"][cells["row"]])


def _maps(run: StoredRun) -> list[DataFrame]:
    """The first outputs of each class, so none is picked for its looks."""
    conductance, labels = run.arrays["conductance"], run.arrays["output_labels"]
    columns = ["part", "label", "row", "column", "output", "conductance_uS"]
    return [
        to_cells(1e6 * conductance[output], "conductance_uS").assign(part="map", label=name, output=output)[columns]
        for index, name in enumerate(run.arrays["classes"][:_MOST_CLASSES])
        for output in np.flatnonzero(labels == index)[:_MAPS_OF_A_CLASS]
    ]


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    maps, counts, rates = rows_of(table, "part", "map", "confusion", "rates")
    classes = counts["row"].nunique()
    figure = Figure((10.5 + 0.25 * min(classes, 20), 1.3 + 0.8 * np.clip(classes, 3, 8)), layout="constrained")
    grid = figure.add_gridspec(1, 3, width_ratios=[5, 2.6 + 0.25 * min(classes, 20), 2.6])
    left, middle, right = (figure.add_subfigure(grid[column]) for column in range(3))
    _draw_maps(left, maps)
    _draw_confusion(middle.subplots(), counts)
    _draw_rates(right.subplots(), in_percent(rates), paper)
    for part, title in (left, "(a) Conductance maps, by label"), (middle, "(b) Test samples"), (right, "(c) STDP rule"):
        part.suptitle(titled(title, table))
    return figure


def _draw_maps(figure: SubFigure, maps: DataFrame) -> None:
    if maps.empty:
        figure.text(0.5, 0.5, "No output got a label", ha="center")
        return
    by_label = maps.groupby("label", sort=False)
    grid = figure.subplots(len(by_label), _MAPS_OF_A_CLASS, squeeze=False)
    for axes in grid.flat:
        axes.set(xticks=[], yticks=[], frame_on=False)
    for row, (label, outputs) in zip(grid, by_label, strict=True):
        row[0].set_ylabel(class_names([label], maps)[0], parse_math=False, rotation=0, ha="right", va="center")
        for axes, (_, cells) in zip(row, outputs.groupby("output"), strict=False):
            pixels = to_picture(cells, "conductance_uS")
            picture = axes.imshow(pixels, vmin=maps["conductance_uS"].min(), vmax=maps["conductance_uS"].max())
    figure.colorbar(picture, ax=grid, label="Conductance (µS)", shrink=0.8)


def _draw_confusion(axes: Axes, cells: DataFrame) -> None:
    counts = to_picture(cells, "count").to_numpy(int)
    names = class_names(cells.groupby("row")["label"].first(), cells)
    axes.imshow(counts, cmap="Blues", vmin=0)
    if len(names) <= _MOST_CLASSES:
        for (row, column), count in np.ndenumerate(counts):
            color = "white" if count > counts.max() / 2 else "black"
            axes.text(column, row, str(count), color=color, fontsize=9, ha="center", va="center")
    axes.set_xticks(
        range(len(names) + 1), [*names, "none"], parse_math=False, rotation=90 if max(map(len, names)) > 4 else 0
    )
    axes.set_yticks(range(len(names)), names, parse_math=False)
    right, silent = np.trace(counts), counts[:, -1].sum()
    title = f"{right:,} right, {counts.sum() - right - silent:,} wrong, {silent:,} unanswered"
    axes.set(title=title, xlabel="Answer", ylabel="True class")


def _draw_rates(axes: Axes, rates: DataFrame, paper: dict[str, float]) -> None:
    places = [list(_RULES).index(rule) for rule in rates["stdp"]]
    axes.plot(places, rates["recognition_rate"], "o", label="our runs")
    paper_points(axes, [0, 1], [paper["with_flags"], paper["without_flags"]])
    axes.set_xticks([0, 1], _RULES.values())
    axes.set(ylabel=RATE, xlim=(-0.5, 1.5), ylim=(-5, 105))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, handletextpad=0.2, columnspacing=0.8)
