"""Fig. 2: the most events in one potentiation window, for each class."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.generated import class_names, retitle
from respike.figures.style import panels
from respike.store import StoredRun


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    """A row for each class, and a last one for all."""
    (run,) = runs
    labels, most = run.arrays["labels"], run.arrays["most_events"]
    groups = [("class", name, labels == index) for index, name in enumerate(run.arrays["classes"])]
    return DataFrame(
        {
            "scope": scope,
            "class": name,
            "recordings": chosen.sum(),
            "mean": most[chosen].mean(),
            "least": most[chosen].min(),
            "most": most[chosen].max(),
            "event_rate": run.arrays["event_rate"][chosen].mean(),
            **run.metrics,
        }
        for scope, name, chosen in [*groups, ("all", "all classes", np.full(len(labels), True))]
        if chosen.any()
    )


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    rows, whole = table[table["scope"] == "class"], table.iloc[-1]
    figure, axes = panels()
    places = np.arange(len(rows))
    axes.bar(places, rows["mean"], color="C5", label="mean")
    reach = [rows["mean"] - rows["least"], rows["most"] - rows["mean"]]
    axes.errorbar(places, rows["mean"], reach, color="black", linestyle="", label="range")
    names = class_names(rows["class"], table)
    axes.set_xticks(places, names, parse_math=False, rotation=45 if max(map(len, names)) > 4 else 0)
    axes.locator_params("y", integer=True)
    rate = f"{whole['event_rate']:,.0f} events a second on average (paper: {paper['event_rate']:,.0f})"
    axes.set(
        title=f"{whole['recordings']:,} recordings, {rate}",
        xlabel="Class",
        ylabel=f"Most events in any {whole['window_microseconds']} µs of a recording",
        ylim=(0, 1.2 * max(whole["most"], 1)),
    )
    retitle(table, axes)
    axes.legend(loc="upper left", ncols=2)
    return figure
