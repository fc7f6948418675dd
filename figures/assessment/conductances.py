"""What the first outputs have learned, with the device in both circuits and with the paper's own."""

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.configuration.units import parse_quantity
from respike.figures.assessment.wording import CONDITIONS, Rule
from respike.figures.pictures import to_cells, to_picture
from respike.figures.style import panels
from respike.store import StoredRun

_OUTPUTS = 10
_SHOWN = ("as_published", "adapted", "reference")


def tabulate(rule: Rule) -> DataFrame:
    """Of the first seed. `level` is the share of the way from the mean G_min to the mean G_max."""
    maps = [
        to_cells(picture.round(3), "level").assign(condition=condition, output=output)
        for condition in _SHOWN
        for output, picture in enumerate(_levels(StoredRun(rule["runs"][condition][0])))
    ]
    cells = concat(maps).pivot(index=["output", "row", "column"], columns="condition", values="level")
    return cells[list(_SHOWN)].reset_index()


def _levels(run: StoredRun) -> np.ndarray:
    low, high = (float(parse_quantity(str(run.config["memristor"][key])) or 0) for key in ("G_min", "G_max"))
    if "conductance" in run.arrays:
        unit = high if run.config["protocol"].endswith("lewden2019.classify") else 1  # only that one stores siemens
        maps = run.arrays["conductance"] / unit
    else:  # a deep network, whose first layer is shown for the last polarity
        width, height, polarities = run.arrays["sensor_size"]
        side = run.config["model"]["kernel"]
        maps = run.arrays["devices1.G"].reshape(side or height, side or width, polarities, -1)
        maps = maps[:, :, -1].transpose(2, 0, 1)
    return (maps[:_OUTPUTS].astype(float) - low / high) / (1 - low / high)


def draw(table: DataFrame) -> Figure:
    outputs = table.groupby("output")
    figure, grid = panels(len(_SHOWN), 1, (8.4, 3.3))
    low, high = np.quantile(table[list(_SHOWN)], [0.002, 0.998])
    for axes, condition in zip(grid, _SHOWN, strict=True):
        maps = [np.pad(to_picture(cells, condition), ((0, 0), (0, 1)), constant_values=np.nan) for _, cells in outputs]
        picture = axes.imshow(np.hstack(maps)[:, :-1], vmin=low, vmax=high, interpolation="nearest")
        axes.set_title(CONDITIONS[condition])
        axes.set_axis_off()
    figure.colorbar(picture, ax=grid, label="Conductance (share of the range)", shrink=0.9)
    return figure
