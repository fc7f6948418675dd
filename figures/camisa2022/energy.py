"""Section 4.4.2: the spikes, the energy and the power of an inference."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.bars import bars
from respike.figures.camisa2022.accuracy import network_ids
from respike.figures.generated import retitle
from respike.figures.style import averaging, legend_below, letters, mean_curve, panels, paper_points
from respike.store import StoredRun

LAYERS = {"inputs": "inputs", "hidden1": "hidden 1", "hidden2": "hidden 2", "outputs": "outputs"}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    """A row for each network. Its worst case is the test sample with the most spikes."""
    (run,) = runs
    arrays = run.arrays
    return DataFrame(
        {
            **spike_counts(run),
            **{f"worst_{name}": counts for name, counts in zip(LAYERS, arrays["worst_layer_spikes"].T, strict=True)},
            "mean_events": arrays["mean_events"],
            "worst_events": arrays["worst_events"],
            "mean_pJ": 1e12 * arrays["mean_energy"],
            "neurons_pJ": 1e12 * arrays["worst_spike_energy"],
            "synapses_pJ": 1e12 * arrays["worst_synapse_energy"],
            "worst_pJ": 1e12 * (arrays["worst_spike_energy"] + arrays["worst_synapse_energy"]),
            "mean_nW": 1e9 * arrays["mean_power"],
            "peak_nW": 1e9 * arrays["worst_peak_power"],
            "commercial_nW": 1e9 * run.metrics["commercial_power"],
            **network_ids(run),
        }
    )


def spike_counts(run: StoredRun) -> dict[str, np.ndarray]:
    """Of an inference, for each network."""
    counts = {name: run.arrays[name] for name in ("fewest_spikes", "mean_spikes")}
    return counts | {"most_spikes": run.arrays["worst_layer_spikes"].sum(axis=1)}


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (spikes, energy, power) = panels(1, 3, (11, 4.2), width_ratios=[7, 4, 3])
    totals = {"fewest_spikes": "fewest", "mean_spikes": "mean", "most_spikes": "most"}
    _bars(spikes, table, paper, totals | {f"worst_{layer}": f"most:\n{name}" for layer, name in LAYERS.items()})
    spikes.set(title="Spikes of an inference", ylabel="Spikes")
    parts = {"neurons_pJ": "most:\nneurons", "synapses_pJ": "most:\nsynapses", "worst_pJ": "most:\nboth"}
    _bars(energy, table, paper, {"mean_pJ": "mean"} | parts)
    energy.set(title="Energy of an inference", ylabel="Energy (pJ)")

    # Points, because the length of a bar means nothing on a logarithmic axis.
    powers = table[["mean_nW", "peak_nW"]].set_axis(["mean", "most, all\nat once"], axis=1).melt(var_name="case")
    mean_curve(power, powers, "case", "value", "C0", "ours", linestyle="none")
    paper_points(power, [1], [paper["peak_nW"]], label="paper, on its own data")
    power.axhline(table["commercial_nW"].iloc[0], color="C1", linestyle="--", label="commercial part (quoted)")
    power.set(title="Power", ylabel="Power (nW)", yscale="log", xlim=(-0.6, 1.6))
    for axes in spikes, energy, power:
        axes.tick_params(axis="x", labelsize=9)
    retitle(table, spikes, energy, power)
    letters(spikes, energy, power)
    legend_below(figure, power, title=averaging(powers, ["case"], of="network"))
    return figure


def _bars(axes: Axes, table: DataFrame, paper: dict[str, float], names: dict[str, str]) -> None:
    """A claim has the name of its column."""
    columns = table[list(names)]
    bars(axes, names.values(), columns.mean(), ["C5"], columns.std())
    stated = {place: paper[column] for place, column in enumerate(names) if column in paper}
    paper_points(axes, list(stated), list(stated.values()))
