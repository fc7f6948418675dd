"""A figure on generated data says so in its panels and class names, which stay when its small print is cropped."""

from collections.abc import Iterable

import matplotlib
from matplotlib.axes import Axes
from pandas import DataFrame


def is_generated(rows: DataFrame) -> bool:
    return "basis" in rows and bool((rows["basis"] == "synthetic").any())


def titled(title: str, rows: DataFrame) -> str:
    """The title of a panel that shows these rows."""
    if not is_generated(rows):
        return title
    return f"{title}\n(generated data)" if title else "Generated data"


def retitle(rows: DataFrame, *panels: Axes) -> None:
    """Apply `titled` to the titles that the panels have."""
    for axes in panels:
        axes.set_title(titled(axes.get_title(matplotlib.rcParams["axes.titlelocation"]), rows))


def class_names(names: Iterable[object], rows: DataFrame) -> list[str]:
    """A generated class must not pass for the real one whose name it has."""
    return [f"generated {name}" if is_generated(rows) else str(name) for name in names]
