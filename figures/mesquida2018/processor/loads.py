"""Fig. 3.17 and 3.18: what the mesh and the FIFOs have to carry."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from respike.figures.style import panels, paper_points

PLACEMENTS = {"random": "C0", "activity": "C2", "annealed": "C1"}


def traffic(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    figure, (routers, throughput, load) = panels(columns=3, size=(12, 4))
    chosen = table[table.variant == "random"]
    routers.bar(chosen.router, chosen.flits_peak, color="C0", alpha=0.35, label="peak")
    routers.bar(chosen.router, chosen.flits_mean, color="C0", label="mean")
    routers.set(title="Random placement", xlabel="router, row by row", ylabel="flits in a tick")
    routers.margins(y=0.15)
    routers.legend(ncols=2)

    for place, (name, colour) in enumerate(PLACEMENTS.items()):
        rows = table[table.variant == name]
        mean, peak = rows.mean_mbit_s.iloc[0], rows.peak_mbit_s.iloc[0]
        throughput.bar(place, peak, color=colour, alpha=0.35)
        throughput.bar_label(throughput.bar(place, mean, color=colour), [f"{mean:.0f} and {peak:.0f}"], padding=2)
        load.bar(rows.router + 0.28 * (place - 1), rows.active_cycles, 0.28, color=colour, label=name)
    paper_points(throughput, [0, 0], [paper["mean_throughput"], paper["peak_throughput"]], label="paper: mean and peak")
    throughput.set_xticks(range(len(PLACEMENTS)), list(PLACEMENTS))
    throughput.set(title="All links: mean, and peak (pale)", xlabel="placement", ylabel="throughput (Mb/s)")
    throughput.legend(frameon=True)
    load.set(title="Load of the computation units", xlabel="cluster", ylabel="mean active cycles in a tick")
    load.legend()
    for axes in (routers, load):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def slots(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    figure, (used, needed) = panels(columns=2, size=(10, 4))
    for place, (kind, rows) in enumerate(table[table.kind != "size"].groupby("kind")):
        used.bar(rows.slots + 0.4 * (place - 0.5), rows.share_percent, 0.4, color=f"C{place}", label=kind)
    used.set(title="Accumulators", xlabel="FIFO slots in use", ylabel="share of the ticks with stimuli (%)")
    used.legend()

    sizes = table[table.kind == "size"]
    needed.plot(sizes.slots, sizes.dynamic_fifos, "o", label="needed, with the storage of a cluster")
    for _, row in sizes.iloc[:: int(np.ceil(len(sizes) / 10))].iterrows():
        point = row.slots, row.dynamic_fifos
        needed.annotate(f"{row.fifo_kb:.0f} kb", point, (0, 7), textcoords="offset points", ha="center", fontsize=8)
    paper_points(needed, [4], [paper["dynamic_fifos"]], label="paper: INSPIRE")
    needed.set(title="FIFOs that serve this workload", xlabel="slots of a neuron's own FIFO", ylabel="dynamic FIFOs")
    needed.margins(0.08, 0.15)
    needed.legend(loc="lower left", frameon=True)
    for axes in (used, needed):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure
