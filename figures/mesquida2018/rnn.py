"""Fig. 5.10, 5.16, 5.19 and 5.20: what the spiking RNN hears, when it works, and what it costs."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from pandas import DataFrame, notna

from respike.figures.generated import class_names, is_generated, retitle
from respike.figures.rates import widen
from respike.figures.style import legend_below, panels, paper_points
from respike.store import StoredRun

_ACCUMULATING, _RECALLING = "C5", "C1"
_COSTS = "Operations for real time (millions a second)"


def chronogram(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels(size=(11, 4))
    for in_bulk, label, color in (
        (True, "in the bulk, which is polled", "C0"),
        (False, "outside: the noise class", "C1"),
    ):
        rows = table[table.in_bulk == in_bulk]
        axes.scatter(rows.seconds, rows.channel, 9, color, marker="|", linewidths=0.35, rasterized=True)
        axes.plot([], [], "s", color=color, label=f"{label}: {len(rows):,} spikes")
    words = table.groupby("place").agg(word=("word", "first"), middle=("seconds", "median"))
    names = class_names((f"class {word}" if is_generated(table) else f'"{word}"' for word in words.word), table)
    above = axes.secondary_xaxis("top")
    above.set_xticks(words.middle, names, parse_math=False)
    axes.set_title("Generated chirps, not speech" if is_generated(table) else "", pad=10)
    axes.set(xlabel="Time (s)", ylabel="Channel, from low to high pitch", ylim=(-1, table.channels.max()))
    legend_below(figure, axes)
    return figure


def tabulate_phases(runs: Sequence[StoredRun]) -> DataFrame:
    """A row for each recorded spike. `control` is the channel that recalls its neuron, `since` the ticks from that."""
    arrays = runs[0].arrays
    table = DataFrame({name: arrays[f"phase_{name}"] for name in ("group", "neuron", "tick", "length")})
    layers = runs[0].config["rnn"]["layers"]
    recalls = {"Counters": 1, "Classifier": layers + 2}
    for layer in range(1, layers + 1):
        recalls |= {f"Copies {layer}": layer, f"Layer {layer}": layer + 1}
    table["control"] = table.group.map(recalls)
    table["since"] = (table.tick - (table.control - 1) * table.length) % (2 * table.length)
    table["loop"] = table.tick[table.group == "Control 1"].diff()
    return table.assign(frame_ms=1000 * runs[0].metrics["frame_seconds"])


def phases(table: DataFrame, paper: dict[str, float]) -> Figure:
    length, controls = int(table.length.iloc[0]), table[table.group.str.startswith("Control")]
    groups = list(dict.fromkeys(table.group.drop(controls.index)))
    figure, rows = panels(len(groups) + 1, size=(9, 2 + 0.9 * len(groups)), sharex=True)
    end = (table.tick.max() // (2 * length) + 1) * 2 * length
    for axes, group in zip(rows, groups, strict=False):
        spikes = table[table.group == group]
        axes.plot(spikes.tick, spikes.neuron, ".", markersize=2.5, color="black")
        axes.set_ylabel(group)
        if notna(control := spikes.control.iloc[0]):
            axes.axvspan(0, end, color=_ACCUMULATING, alpha=0.15, linewidth=0)
            for tick in controls.tick[controls.group == f"Control {control:.0f}"]:
                axes.axvspan(tick, tick + length, color="white", linewidth=0)
                axes.axvspan(tick, tick + length, color=_RECALLING, alpha=0.3, linewidth=0)
    numbers = controls.group.str.removeprefix("Control ").astype(int)
    rows[-1].plot(controls.tick, numbers, "|", markersize=10, markeredgewidth=2, color="black")
    rows[-1].set(ylabel="Control", yticks=sorted(set(numbers)), xticks=range(0, end + 1, length), xlim=(-20, end))
    rows[-1].set(xlabel=f"Tick ({2 * length:,} in a frame of {table.frame_ms.iloc[0]:g} ms)")
    rows[-1].margins(y=0.25)
    shades = {"accumulating": (_ACCUMULATING, 0.15), "recalling": (_RECALLING, 0.3)}
    marks = [Patch(color=color, alpha=alpha, label=label) for label, (color, alpha) in shades.items()]
    legend_below(figure, marks)
    retitle(table, rows[0])
    figure.supylabel("Neuron of each group", fontsize=10)
    figure.align_ylabels()
    return figure


def against_gated(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels(size=(7.2, 5))
    spiking = table.MOps[table.activity == "mean"].mean()
    for number, (cell, rows) in enumerate(table[table.form != "spiking"].groupby("cell"), start=1):
        for bins, runs in rows.groupby("bins"):
            marker, place = "s" if bins == "constant" else "^", (runs.MOps.mean(), runs.accuracy.max())
            label = f"{cell}, {bins} bins, {_training(runs)}"
            axes.plot(runs.MOps, runs.accuracy, marker, color=f"C{number}", markersize=8, label=label)
            ratio = rf"{place[0] / spiking:.1f}$\times$"
            axes.annotate(ratio, place, (0, 8), textcoords="offset points", ha="center", size=9)
    axes.margins(x=0.08)
    if (table.form != "spiking").any():
        axes.text(
            0.98,
            0.03,
            r"$\times$: times the operations of the spiking RNN",
            transform=axes.transAxes,
            ha="right",
            size=9,
        )
    return _spiking(figure, axes, table)


def against_size(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels(size=(7.2, 5))
    # The paper's text has its accuracies but not its operations, so its marks stand at our mean.
    # On other sounds they would be the accuracies of another task, and are left out.
    means = table[(table.activity == "mean") & ~table.basis.isin(["stand-in", "synthetic"])]
    for number, (size, runs) in enumerate(means.groupby("size", sort=False)):
        if stated := paper.get(f"rnn_{size}"):
            label = "" if number else "paper's accuracy, at our operations"
            paper_points(axes, [runs.MOps.mean()], [stated], f"C{number}", label)
    return _spiking(figure, axes, table)


def _training(runs: DataFrame) -> str:
    epochs = runs.epochs.max()
    return f"{epochs} epoch{'s' * int(epochs != 1)}"


def _spiking(figure: Figure, axes: Axes, table: DataFrame) -> Figure:
    for number, (size, rows) in enumerate(table[table.form == "spiking"].groupby("size", sort=False)):
        mean = rows[rows.activity == "mean"]
        ends, color = rows.drop(mean.index), f"C{number}"
        scale = 0.7**number  # so that networks of one accuracy do not hide each other
        for _, run in ends.groupby("run"):
            axes.plot(run.MOps, run.accuracy, "|-", color=color, markersize=14, linewidth=4 * scale)
        axes.plot(
            mean.MOps,
            mean.accuracy,
            "o",
            color=color,
            markersize=4 + 8 * scale,
            label=f"spiking RNN, {size}, {_training(mean)}",
        )
    axes.set(xlabel=_COSTS, ylabel="Accuracy (%)")
    axes.set_xlim(left=0)
    widen(axes)
    caution = "\nThe networks trained for different lengths, so compare only their operations."
    axes.set_title(table["data"].iloc[0] + (caution if table.epochs.nunique() > 1 else ""), parse_math=False)
    title = "one run a point; a bar runs from one active channel to all, and its dot is the test set"
    legend_below(figure, axes, ncols=2, title=title)
    return figure
