"""Dot plots that compare cases with a few runs each."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from pandas import Index, Series


def dot_rows(axes: Axes, values: Series, cases: Index | None = None, of: str = "run") -> list[Artist]:
    """A row of dots for each case, from the top, with a line at its mean. Returns the marks for a legend.

    The index of `values` names the case of each. `cases` gives the rows, where panels share them.
    """
    cases = values.index.unique() if cases is None else cases
    for case, own in values.groupby(level=0, sort=False):
        place = cases.tolist().index(case)
        heights = place + np.linspace(-0.22, 0.22, len(own) + 2)[1:-1]
        (dots,) = axes.plot(own.to_numpy(), heights, ".", color="C0", alpha=0.7, label=f"a {of}")
        mean = axes.vlines(own.mean(), place - 0.35, place + 0.35, "C1", label="mean")
    axes.set_yticks(range(len(cases)), cases)
    axes.set_ylim(len(cases) - 0.5, -0.5)
    return [dots, mean]
