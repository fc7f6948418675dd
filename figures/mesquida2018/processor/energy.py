"""Fig. 4.11 and 4.12. A measurement that the thesis only plots is unknown here, so only quoted values are drawn."""

from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.style import averaging, legend_below, letters, mean_curve, panels, paper_points

_CODES = {"words": "C3", "one interval": "C0", "rate": "C1"}  # the last two as in Fig. 2.28


def power(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, lanes = panels(2, size=(6.4, 4.2), height_ratios=(1, 2))
    for axes, (unit, label) in zip(
        lanes, (("uW", "Power at 0.5 V (µW)"), ("%", "Share of the power (%)")), strict=True
    ):
        rows = table[table.unit == unit]
        axes.bar_label(axes.barh(rows.quantity, rows.value, 0.6, color="none", edgecolor="black"), padding=3)
        axes.set_xlabel(label)
        axes.margins(x=0.1)
        axes.invert_yaxis()
    letters(*lanes)
    return figure


def precision(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (cycles, events, energy) = panels(columns=3, size=(11, 4.2))
    for code, color in _CODES.items():
        for axes, column in ((cycles, "cycles"), (events, "events"), (energy, "nJ")):
            mean_curve(axes, table[table.code == code], "bits", f"{column}_per_mac", color, code)
    paper_points(events, [8], [paper["events"]], "C3")
    paper_points(energy, [8], [paper["energy"]], "C3", "paper, words")
    cycles.set(title="Computation unit", ylabel="Active cycles for one MAC")
    events.set(title="Counted events", ylabel="Synaptic events for one MAC")
    energy.set(title="At the quoted energy of an event", ylabel="Energy for one MAC (nJ)")
    for axes in (cycles, events, energy):
        axes.set(xlabel="Precision N (bits)", yscale="log", xticks=sorted({*table.bits, 8}))
    legend_below(figure, energy, title=averaging(table, ["code", "bits"], of="draw"))
    letters(cycles, events, energy)
    return figure
