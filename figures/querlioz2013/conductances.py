"""Fig. 6: the conductances of each output, as a picture."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.figures.generated import class_names
from respike.figures.pictures import to_cells, to_picture
from respike.figures.style import panels
from respike.store import StoredRun

_MOST_MAPS = 100
_NO_LABEL = "no label"


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    (run,) = runs
    names = np.append(run.arrays["classes"], _NO_LABEL)  # the last one is for the label -1
    maps = [
        to_cells(conductance, "conductance").assign(output=output, label=names[run.arrays["output_labels"][output]])
        for output, conductance in enumerate(run.arrays["conductance"][:_MOST_MAPS])
    ]
    table = concat(maps, ignore_index=True)[["output", "label", "row", "column", "conductance"]]
    return table.assign(classes_found=run.metrics["classes_found"])


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    maps = table.groupby(["label", "output"])
    columns = min(len(maps), 5 if len(maps) <= 20 else 10)
    rows = math.ceil(len(maps) / columns)
    figure, grid = panels(rows, columns, (7.4, max(2.6, 6.5 / columns * 1.2 * rows)), squeeze=False)
    for axes in grid.flat:
        axes.set_axis_off()
    for axes, ((label, _), cells) in zip(grid.flat, maps, strict=False):
        picture = axes.imshow(to_picture(cells, "conductance"), vmin=0, vmax=1)
        name = label if label == _NO_LABEL else class_names([label], table)[0]
        axes.set_title(name, loc="center", parse_math=False, fontsize=10 if columns <= 5 else 7)
    figure.colorbar(picture, ax=grid, label="Conductance (share of $G_{max}$)", shrink=0.8)
    return figure
