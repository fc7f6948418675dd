"""Fig. 4.9 to 4.12. A measurement that the thesis only plots is unknown here, so no line joins the quoted points."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from respike.figures.style import legend, mean_curve, panels, paper_points


def speed(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    return _against_supply(table, "fastest clock (MHz)")


def per_event(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    return _against_supply(table[table.quantity != "power over clock"], "energy (pJ)")


def _against_supply(table: pd.DataFrame, label: str) -> Figure:
    figure, axes = panels(size=(5.5, 3.6))
    paper_points(axes, table.supply_V, table.value)
    for _, row in table.iterrows():
        text = f"{row.quantity}: {row.value:g} {row.unit}"
        side = 1 if row.supply_V < 0.8 else -1
        place = row.supply_V, row.value
        axes.annotate(
            text, place, (10 * side, 0), textcoords="offset points", va="center", ha=("right", "left")[side > 0]
        )
    axes.update_datalim([(0.45, 0), (1, 1.2 * table.value.max())])
    axes.autoscale_view()
    axes.set(title="The points that the thesis states in its text", xlabel="supply (V)", ylabel=label, ylim=(0, None))
    return figure


def power(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    figure, lanes = panels(2, size=(6.4, 3.8), height_ratios=(1, 2))
    for axes, (unit, label) in zip(
        lanes, (("uW", "power at 0.5 V (µW)"), ("%", "share of the power (%)")), strict=True
    ):
        rows = table[table.unit == unit]
        axes.bar_label(axes.barh(rows.quantity, rows.value, 0.6, color="none", edgecolor="black"), padding=3)
        axes.set_xlabel(label)
        axes.margins(x=0.1)
        axes.invert_yaxis()
    return figure


def precision(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    figure, (cycles, events, energy) = panels(columns=3, size=(12, 4.2))
    for number, (code, rows) in enumerate(table.groupby("code", sort=False)):
        for axes, column in ((cycles, "cycles"), (events, "events"), (energy, "nJ")):
            mean_curve(axes, rows, "bits", f"{column}_per_mac", f"C{number}", str(code))
    paper_points(events, [8], [paper["events"]])
    paper_points(energy, [8], [paper["energy"]])
    cycles.set(title="Computation unit", ylabel="active cycles for one MAC")
    events.set(title="Counted events", ylabel="synaptic events for one MAC")
    energy.set(title="At the quoted energy of an event", ylabel="energy for one MAC (nJ)")
    for axes in (cycles, events, energy):
        axes.set(xlabel="precision N (bits)", yscale="log", xticks=sorted({*table.bits, 8}))
    legend(energy, table, ["code", "bits"], below=True)
    return figure
