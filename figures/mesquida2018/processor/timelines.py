"""Fig. 3.11, 3.14 and 3.15: what happens in which tick and cycle."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from pandas import DataFrame, factorize, isna

from respike.figures.mesquida2018.chronograms import chronogram
from respike.figures.style import legend_below, letters, panels
from respike.models.mesquida2018.chip.cluster import STAGES

_SCENARIO_COLORS = {0: "black", 1: "C2", 2: "C0", 3: "C1"}


def activity(table: DataFrame, paper: dict[str, float]) -> Figure:
    """The splitters only repeat the inputs, and are left out."""
    shown = table[~table.role.isin(["First", "Last"])]
    shown = shown[shown.tick <= shown.tick[shown.spike > 0].max() + 2]
    shown = shown[~shown.input | shown.neuron.isin(shown.neuron[shown.input].unique()[:8])]
    return chronogram(shown.assign(neuron=shown.neuron.where(shown.input, shown.role)), f"Result: {table.result[0]}")


def pipeline(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels(size=(10, 4.2))
    for (_, row), neuron in zip(table.iterrows(), factorize(table.target)[0], strict=True):
        for stage in range(len(STAGES)):
            axes.barh(stage, 0.94, 0.9, row.cycle + stage - 0.47, color=f"C{neuron % 2 * 4}", alpha=0.3)
            stimulus = f"\n{'L' if row.linear else 'P'} {row.weight}" if stage in (0, len(STAGES) - 1) else ""
            axes.text(row.cycle + stage, stage, f"{row.target}{stimulus}", ha="center", va="center", fontsize=9)
        if row.writes:
            notes = [
                f"V = {row.potential}",
                f"level {row.level}",
                *["marked"] * row.marked,
                *["spike"] * abs(row.spike),
            ]
            weight = "bold" if row.spike else "normal"
            axes.text(row.done, len(STAGES) - 0.4, "\n".join(notes), ha="center", va="top", fontsize=8, weight=weight)
    axes.set_yticks(range(len(STAGES) + 1), [*STAGES, "written back"])
    axes.set_xticks(range(1, table.done.max() + 1))
    axes.set(xlim=(0.4, table.done.max() + 0.6), ylim=(len(STAGES) + 0.6, -0.6), xlabel="Time (cycles)")
    axes.set_title("Target neuron in each stage, with its punctual (P) or linear (L) weight")
    return figure


def scenarios(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, axes = panels(2, size=(10, 5.6), sharex=True)
    for lanes, (rendezvous, rows) in zip(axes, table.groupby("rendezvous"), strict=True):
        _lanes(lanes, rows)
        lanes.set_title("With the rendezvous" if rendezvous else "Each cluster by its own timer")
    axes[-1].set_xlabel("Time (cycles)")
    key = [
        Patch(facecolor=color, edgecolor="0.3", label=label)
        for color, label in (("white", "even tick"), ("0.9", "odd tick"))
    ]
    letters(*axes)
    legend_below(figure, [*key, Patch(color="C4", label="pipeline at work")])
    return figure


def _lanes(axes: Axes, rows: DataFrame) -> None:
    for _, row in rows[rows.kind == "tick"].iterrows():
        shade = "0.9" if row.tick % 2 else "white"
        axes.barh(row.cluster, row.end - row.start, 0.36, row.start, color=shade, edgecolor="0.3", linewidth=0.8)
        axes.text((row.start + row.end) / 2, row.cluster - 0.05, str(row.tick), ha="center", va="center")
    work = rows[rows.kind == "work"]
    axes.barh(work.cluster + 0.12, work.end - work.start, 0.1, work.start, color="C4")
    for _, flit in rows[rows.kind == "flit"].iterrows():
        color = _SCENARIO_COLORS[int(flit.scenario)]
        axes.annotate(
            "", (flit.end, 0.82), (flit.start, 0.18), arrowprops={"arrowstyle": "->", "color": color, "lw": 1.8}
        )
        effect = "exact" if flit.error == 0 else "lost" if isna(flit.error) else f"off by {abs(flit.error):g} ticks"
        text = f"({flit.scenario:g}) tick {flit.tick} read as {flit.understood_tick:g}:\n{effect}"
        axes.text(flit.end + 2, 0.5, text, color=color, va="center", fontsize=9)
    axes.set_yticks([0, 1], ["sender", "receiver"])
    axes.set_ylim(1.3, -0.3)
