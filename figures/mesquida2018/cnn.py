"""Section 5.2: the encoding of Fig. 5.8, and what each spiking version of the CNN scores and costs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from respike.figures.style import panels, paper_points
from respike.store import StoredRun

_RATES = ["float_rate", "quantised_rate", "recognition_rate"]
_SKIPPING = "with control neurons"


def tabulate(runs: Sequence[StoredRun]) -> pd.DataFrame:
    """A row for each circuit, with rates in percent. The ratios are to the last row before it."""
    rows = [
        {
            "circuit": _SKIPPING if circuit.get("skip_nulls") else run.point["series"],
            **{name: run.metrics[name] for name in ("test_samples", *_RATES[:2])},
            **circuit,
            "basis": run.basis,
            "run": run.id,
        }
        for run in runs
        for circuit in run.metrics["circuits"]
    ]
    table = pd.DataFrame(rows).drop(columns="skip_nulls")
    table[_RATES] *= 100
    table["spikes_over_row_above"] = table.spikes / table.spikes.shift()
    if "fan_in_by_zone" in table:
        table["fan_in_by_zone"] = table.fan_in_by_zone.fillna(table.fan_in)
        table["fan_in_of_row_above"] = table.fan_in_by_zone.shift()
    return table[[*table.columns.drop(["basis", "run"]), "basis", "run"]]


def comparison(table: pd.DataFrame, paper: dict[str, float]) -> Figure:
    figure, (rates, *others) = panels(1, 4, (11, 4), width_ratios=[2, 1, 1, 1])
    _rates(rates, table, paper)
    columns = {"spikes": "Spikes for each image", "neurons": "Neurons", "fan_in": "Synapses for each neuron"}
    for axes, (column, label) in zip(others, columns.items(), strict=True):
        _bars(axes, table, column, label)
        paper_points(axes, [0, 1], [paper[f"timing_{column}"], paper[f"rate_{column}"]])
    figure.legend(*rates.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def lossless(table: pd.DataFrame, paper: dict[str, float]) -> Figure:
    figure, (rates, spikes, events) = panels(1, 3, (11, 4), width_ratios=[3, 2, 2])
    _rates(rates, table[table.circuit != _SKIPPING], {})
    _bars(spikes, table, "spikes", "Spikes for each image")
    _bars(events, table, "events", "Synaptic events for each image")
    figure.legend(*rates.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _rates(axes: Axes, table: pd.DataFrame, paper: dict[str, float]) -> None:
    for number, (_, row) in enumerate(table.iterrows()):
        axes.plot(row[_RATES].to_numpy(float), "o-", color=f"C{number}", label=row.circuit)
        axes.annotate(f"{row[_RATES[-1]]:.2f}", (2, row[_RATES[-1]]), (9, -3), textcoords="offset points")
    if paper:
        paper_points(axes, range(3), [paper[name] for name in ("float", "quantised", "timing_accuracy")])
    axes.set_xticks(range(3), ["float", "quantised", "spiking"])
    axes.set(xlim=(-0.3, 2.5), ylabel="Recognition rate (%)")


def _bars(axes: Axes, table: pd.DataFrame, column: str, label: str) -> None:
    bars = axes.bar(range(len(table)), table[column], color=[f"C{number}" for number in range(len(table))])
    axes.bar_label(bars, [f"{value:,.{int(value < 100)}f}" for value in table[column]], padding=8)
    axes.set_xticks(range(len(table)), [name.replace(" ", "\n") for name in table.circuit])
    axes.set_ylabel(label)
    axes.margins(y=0.15)


def tabulate_encoding(runs: Sequence[StoredRun]) -> pd.DataFrame:
    """The two spikes of each pixel of the image, and then of each intensity."""
    (run,) = runs
    image = run.arrays["image"]
    row, column = np.indices(image.shape).reshape(2, -1)
    pixels = pd.DataFrame({"part": "image", "row": row, "column": column, "intensity": image.ravel()})
    table = pd.concat([pixels, pd.DataFrame({"part": "scale", "intensity": range(256)})], ignore_index=True)
    first, last = (run.arrays[name][table.intensity] for name in ("first", "last"))
    return table.assign(first=first, last=last, interval=last - first, levels=run.metrics["levels"])


def encoding(table: pd.DataFrame, paper: dict[str, float]) -> Figure:
    figure, (picture, raster, scale) = panels(1, 3, (11, 3.8))
    pixels, intensities = table[table.part == "image"], table[table.part == "scale"]
    image = pixels.pivot(index="row", columns="column", values="interval")
    shown = picture.imshow(image, cmap="gray_r", vmin=0, vmax=intensities.interval.max())
    figure.colorbar(shown, label="Interval (ticks)")
    chosen = image.nunique(axis=1).idxmax()
    picture.axhspan(chosen - 0.5, chosen + 0.5, fill=False, color="C1")
    picture.set(title="(a) The image", xlabel="Column", ylabel="Row")

    row = pixels[pixels.row == chosen]
    raster.hlines(row.column, row["first"], row["last"], color="0.7")
    raster.plot(row["first"], row.column, "|", color="C0", markersize=10, markeredgewidth=2, label="first spike")
    raster.plot(row["last"], row.column, ".", color="C1", label="last spike")
    raster.set(title=f"(b) The spikes of row {chosen:.0f}", xlabel="Time (ticks)", ylabel="Column")
    raster.legend(loc="upper right")

    scale.step(intensities.intensity, intensities.interval, where="post", label="ours, by Eq. 5.5")
    paper_points(scale, [0, 255], [paper["white"], paper["black"]], label="paper's text")
    scale.set(title="(c) The code", xlabel="Intensity (0 is white)", ylabel="Interval (ticks)")
    scale.legend(loc="upper left")
    for axes in (picture, raster, scale):
        axes.locator_params(integer=True)
    return figure
