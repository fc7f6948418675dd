"""Fig. 6 to 8 and their variations: the accuracy of independent networks, always beside the majority class."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas import DataFrame, Series, concat

from respike.figures.dots import dot_rows
from respike.figures.generated import retitle
from respike.figures.rows import rows_of
from respike.figures.style import legend_below, letters, panels, paper_points
from respike.store import StoredRun

_SMOOTHING = 9  # batches
_CONVERGED = 2  # points below the mean of the last tenth of training
MAJORITY: dict[str, Any] = {"color": "black", "linestyle": ":", "label": "majority class"}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    """A row for each network and split, in percent. Each network of a batch counts as a run."""
    parts = []
    for run in runs:
        for split, majority in ("train", "train_majority_rate"), ("test", "majority_rate"):
            if (rates := run.arrays.get(f"{split}_rate")) is not None:
                columns = {
                    "split": split,
                    "accuracy": 100 * rates,
                    "majority": 100 * run.metrics[majority],
                    "ceiling": 100 * run.metrics["ceiling_rate"] if split == "train" else np.nan,
                    "mean_spikes": run.arrays.get("mean_spikes", np.nan) if split == "test" else np.nan,
                }
                parts.append(DataFrame({**run.point, **columns, **network_ids(run)}))
    table = concat(parts, ignore_index=True)
    accuracy = table.groupby(["series", "split"])["accuracy"]
    return table.assign(best=accuracy.transform("max"), deviation=accuracy.transform("std"))


def network_ids(run: StoredRun) -> dict[str, object]:
    return {"basis": run.basis, "run": [f"{run.id}/{number}" for number in range(len(run.arrays["test_rate"]))]}


def tabulate_curve(runs: Sequence[StoredRun]) -> DataFrame:
    """A row for each batch, and one for each network with the number of batches that it took to converge."""
    (run,) = runs
    rates = DataFrame(100 * run.arrays["batch_rate"].T)
    final = rates.tail(max(1, len(rates) // 10)).mean()
    near = rates.rolling(_SMOOTHING, center=True, min_periods=1).mean() >= final - _CONVERGED
    common = {
        "majority": 100 * run.metrics["train_majority_rate"],
        "batches_in_a_pass": run.metrics["training_readings"] / run.config["train"]["batch"],
    }
    batches = near.idxmax() if len(rates) else Series(np.nan, final.index)
    networks = DataFrame({"part": "network", "converged_after": batches, "final": final, **common, **network_ids(run)})
    curve = {"batches": rates.index, "mean": rates.mean(axis=1), "deviation": rates.std(axis=1)}
    return concat([networks, DataFrame({"part": "curve", **curve, **common, "basis": run.basis})], ignore_index=True)


def curve(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels(size=(7.5, 4.2))
    rows, networks = rows_of(table, "part", "curve", "network")
    batches, mean, deviation = rows["batches"], rows["mean"], rows["deviation"]
    axes.plot(batches, mean, "C0", linewidth=1, label=f"mean and standard deviation of {len(networks)} networks")
    axes.fill_between(batches, mean - deviation, mean + deviation, color="C0", alpha=0.2, linewidth=0)
    axes.axhline(table["majority"].iloc[0], **MAJORITY)
    cycles = paper["batches"]
    for cycle, length, line in ("batches", 1, "--"), ("passes", table["batches_in_a_pass"].iloc[0], "-."):
        axes.axvline(cycles * length, color="C1", linestyle=line, label=f"the paper's {cycles:g} cycles, as {cycle}")
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel="Batches learned", ylabel="Accuracy on the next batch (%)", xlim=(0, None), ylim=(None, 100))
    retitle(table, axes)
    legend_below(figure, axes, ncols=2)
    return figure


def baseline(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, grid = panels(1, 2, (9, 4), sharex=True, sharey=True)
    for axes, series, title in zip(grid, ("raw", "quantised"), ("Raw input", "Quantised input"), strict=True):
        _histogram(axes, table, table[table["series"] == series], title, "Test accuracy (%)", paper[f"best_{series}"])
        paper_points(axes, [paper[f"centre_{series}"]], [0], label="its centre", marker="s")
    return _with_legend(figure, grid[0])


def spiking(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, grid = panels(1, 2, (9, 4), sharex=True, sharey=True)
    ours, shallow = rows_of(table, "series", "spiking", "shallow")
    for axes, split, title in zip(grid, ("train", "test"), ("Training set", "Test set"), strict=True):
        _histogram(axes, ours, ours[ours["split"] == split], title, "Accuracy (%)", paper[f"best_{split}"])
    grid[1].axvline(shallow["accuracy"].mean(), color="C1", linestyle="--", label="our shallow network's mean")
    grid[1].axvline(shallow["accuracy"].max(), color="C1", label="our shallow network's best")
    ceiling = grid[0].axvline(ours["ceiling"].max(), color="C2", linestyle="-.", label="limit of the input code")
    return _with_legend(figure, grid[1], ceiling)


def variations(table: DataFrame, paper: dict[str, float]) -> Figure:
    """A row of dots for each series, or for each fold of one."""
    rows = table[table["split"] == "test"]
    folds = rows["fold"] if "fold" in rows else Series(np.nan, rows.index)
    names = [
        name if np.isnan(fold) else f"{name}, fold {fold:g}" for name, fold in zip(rows["series"], folds, strict=True)
    ]
    figure, axes = panels(size=(8, 1.4 + 0.42 * len(set(names))))
    legend_below(figure, accuracy_rows(axes, rows.set_axis(names)))
    axes.set_xlabel("Test accuracy (%)")
    retitle(table, axes)
    return figure


def accuracy_rows(axes: Axes, rows: DataFrame) -> list[Artist]:
    """The accuracies of each case, which the index names, beside its majority class. Returns the marks for a legend."""
    marks = dot_rows(axes, rows["accuracy"], of="network")
    majority = rows.groupby(level=0, sort=False)["majority"].mean()
    places = np.arange(len(majority))
    return [*marks, axes.vlines(majority, places - 0.5, places + 0.5, **MAJORITY)]


def _histogram(axes: Axes, everything: DataFrame, rows: DataFrame, title: str, xlabel: str, best: float) -> None:
    edges = np.arange(np.floor(everything["accuracy"].min()), np.floor(everything["accuracy"].max()) + 2)
    axes.hist(rows["accuracy"], edges.tolist(), color="C5", label="ours")
    axes.axvline(rows["majority"].iloc[0], **MAJORITY)
    paper_points(axes, [best], [0], label="paper's best, on its own data")
    summary = f"mean {rows['accuracy'].mean():.1f}%, best {rows['accuracy'].max():.1f}%"
    axes.set(title=f"{title}: {summary}", xlabel=xlabel, ylabel=f"Networks, of {len(rows)}")
    axes.locator_params("y", integer=True)
    retitle(rows, axes)


def _with_legend(figure: Figure, axes: Axes, *others: Artist) -> Figure:
    axes.set_ylim(bottom=-0.05 * axes.get_ylim()[1])
    letters(*figure.axes)
    legend_below(figure, [*axes.get_legend_handles_labels()[0], *others], ncols=3 if others else 4)
    return figure
