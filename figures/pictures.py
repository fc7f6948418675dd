"""Arrays such as conductance maps and confusion matrices, kept in a table with a row for each cell."""

import numpy as np
from pandas import DataFrame


def to_cells(picture: np.ndarray, name: str) -> DataFrame:
    """The columns `row`, `column` and `name`."""
    row, column = np.indices(picture.shape).reshape(2, -1)
    return DataFrame({"row": row, "column": column, name: picture.ravel()})


def to_picture(cells: DataFrame, name: str) -> DataFrame:
    return cells.pivot(index="row", columns="column", values=name)
