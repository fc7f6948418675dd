"""What the paper leaves open, tried on held-out training data: its readings, the learning rates and the input code."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.figures.camisa2022.accuracy import MAJORITY, accuracy_rows, network_ids
from respike.figures.camisa2022.energy import LAYERS, spike_counts
from respike.figures.generated import retitle
from respike.figures.rows import magnitudes, origin_last, rows_of
from respike.figures.style import averaging, legend_below, letters, log_ticks, mean_curve, panels
from respike.store import StoredRun

_EARLY = 10  # batches, within which the paper's network converges
_HELD_OUT = "Held-out accuracy (%)"
_LAYER_COLORS = "0.75", "C5", "C2", "C4"


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    """A row for each network. `early` is its accuracy after ten batches, and `deviation` that of its run's networks."""
    parts = []
    for run in runs:
        arrays = run.arrays
        columns = {"accuracy": 100 * arrays["test_rate"], "majority": 100 * run.metrics["majority_rate"]}
        if "batch_rate" in arrays:  # a spiking network
            curve = arrays["batch_rate"]
            columns |= {
                "early": 100 * curve[:, _EARLY] if curve.shape[1] > _EARLY else np.nan,
                **spike_counts(run),
                **{f"mean_{name}": spikes for name, spikes in zip(LAYERS, arrays["mean_layer_spikes"].T, strict=True)},
                "commercial_over_peak": run.metrics["commercial_power"] / arrays["worst_peak_power"],
            }
        rows = DataFrame({**run.point, **columns, **network_ids(run)})
        parts.append(rows.assign(deviation=rows["accuracy"].std()))
    return origin_last(concat(parts, ignore_index=True))


def tabulate_rates(runs: Sequence[StoredRun]) -> DataFrame:
    """`behind` is how far a rate's mean accuracy after ten batches lies below the final one of the best rate."""
    table = tabulate(runs)
    table.insert(1, "eta_mV", magnitudes(table.pop("eta"), "mV"))
    by_rate = table.groupby("eta_mV")
    return origin_last(table.assign(behind=by_rate["accuracy"].mean().max() - by_rate["early"].transform("mean")))


def readings(table: DataFrame, paper: dict[str, float]) -> Figure:
    by_series = table.groupby("series", sort=False)
    means, places = by_series.mean(numeric_only=True), range(len(by_series))
    figure, (left, right) = panels(1, 2, (11.5, 2.4 + 0.36 * len(means)), sharey=True)
    marks = accuracy_rows(left, table.set_index("series"))
    marks += left.plot(means["early"], places, "x", color="black", label=f"mean after {_EARLY} batches")
    left.set(title="Accuracy", xlabel=_HELD_OUT)

    start = np.zeros(len(means))
    for (layer, name), color in zip(LAYERS.items(), _LAYER_COLORS, strict=True):
        marks.append(right.barh(places, means[f"mean_{layer}"], 0.7, start, color=color, label=name))
        start = start + means[f"mean_{layer}"].to_numpy()
    spread = by_series["mean_spikes"].std().fillna(0)
    right.errorbar(start, places, xerr=spread, fmt="none", color="black")
    for place, total, end in zip(places, start, start + spread, strict=True):
        right.annotate(f"{total:.0f}", (end, place), (6, 0), textcoords="offset points", va="center")
    marks.append(right.axvline(paper["both"], color="black", linestyle="--", label="paper's mean spikes"))
    right.margins(x=0.12)
    right.set(title="Spikes of an inference", xlabel="Mean over the held-out readings", xlim=(0, None))
    retitle(table, left, right)
    letters(left, right)
    legend_below(figure, marks, ncols=5, title=f"bars: {averaging(table, ['series'], of='network')}")
    return figure


def learning_rates(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (left, right) = panels(1, 2, (9, 4.2), sharey=True)
    spiking, shallow = rows_of(table, "series", "spiking", "shallow")
    mean_curve(left, spiking, "eta_mV", "accuracy", "C0", "trained")
    mean_curve(left, spiking, "eta_mV", "early", "C1", f"after {_EARLY} batches", "--")
    mean_curve(right, shallow, "adam", "accuracy", "C0", "trained")
    log_ticks(left, set(spiking["eta_mV"]))
    log_ticks(right, set(shallow["adam"]))
    left.set(title=f"Spiking, {spiking.groupby('eta_mV').size().max()} networks", xlabel=r"Learning rate $\eta$ (mV)")
    right.set(title=f"Shallow, {shallow.groupby('adam').size().max()} networks", xlabel="Learning rate of Adam")
    return _finished(figure, table, left, right)


def coding(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (left, right) = panels(1, 2, (9, 4.4), sharey=True)
    spiking, shallow, raw = rows_of(table, "series", "spiking", "shallow", "raw")
    for axes, varied, fixed, value in (left, "bits", "full_scale", 2), (right, "full_scale", "bits", 4):
        for rows, name, color in (spiking, "spiking", "C0"), (shallow, "shallow", "C1"):
            label = f"{rows.groupby(['bits', 'full_scale']).size().max()} {name} networks"
            mean_curve(axes, rows[rows[fixed] == value], varied, "accuracy", color, label)
        axes.axhline(raw["accuracy"].mean(), color="C1", linestyle="--", label="shallow, on raw input")
        axes.set_xticks(table.loc[table[fixed] == value, varied].unique())
    left.set(title="Within ±2 g", xlabel="Bits of the converter")
    right.set(title="With 4 bits", xlabel="Range of the converter (±g)")
    return _finished(figure, table, left, right)


def _finished(figure: Figure, table: DataFrame, left: Axes, right: Axes) -> Figure:
    for axes in left, right:
        axes.axhline(table["majority"].iloc[0], **MAJORITY)
    left.set_ylabel(_HELD_OUT)
    retitle(table, left, right)
    letters(left, right)
    legend_below(figure, left, title="mean and standard deviation")
    return figure
