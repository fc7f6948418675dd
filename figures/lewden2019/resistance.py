"""Fig. 5: the mean resistance of the crossbar while it learns."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.figures.generated import retitle
from respike.figures.rows import origin
from respike.figures.style import letters, panels
from respike.store import StoredRun
from respike.tables import run_table

_CASES = {  # the panel, the label, the colour and line, and the width of each series
    "nominal": (0, "10 nS to 1 µS, K = 1/125", "C3", 4),
    "resistive": (0, "1 nS to 100 nS, K = 1/12.5", "k", 1.2),
    "reference": (1, "start over the whole range", "C0", 3),
    "low": (1, "start below $G_{max}$/10", "C1--", 1.5),
    "homeostasis": (1, "low start, homeostasis on K", "C2", 1.5),
    "saturated": (1, "low start, half at $G_{max}$", "k", 1.2),
}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    """For each run, a row of its rates and the rows of its trace. The column `part` tells them apart."""
    rates = run_table(runs).assign(
        part="rates",
        growth=[run.arrays["resistance"][-1] / run.arrays["resistance"][0] for run in runs],
        final_Mohm=[run.arrays["resistance"][-1] / 1e6 for run in runs],
    )
    traces = [
        DataFrame({"samples": run.arrays["samples_shown"], "resistance_Mohm": run.arrays["resistance"] / 1e6}).assign(
            part="trace", series=run.point["series"], K=run.metrics["K"], **origin(run)
        )
        for run in runs
    ]
    return concat([rates, *traces], ignore_index=True)


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, both = panels(1, 2, (10, 4.8))
    for series, (panel, label, line, width) in _CASES.items():
        rows = table[table["series"] == series]
        trace = rows.groupby("samples")["resistance_Mohm"].mean() / (1e3 * rows["K"].mean() if panel == 0 else 1)
        rates = f"{100 * rows['recognition_rate'].mean():.1f}% (paper: {paper[series]:g}%)"
        both[panel].plot(trace.index, trace, line, linewidth=width, label=f"{label}: {rates}")
    runs = table.groupby("series")["run"].nunique().max()
    title = f"Recognition rate; {'one run' if runs == 1 else f'means of up to {runs} runs'}"
    both[0].set(
        title="Scaling the devices and K together", ylabel=r"Mean resistance $\langle R_{network} \rangle / K$ (GΩ)"
    )
    both[1].set(title="Devices from 1 nS to 1 µS", ylabel=r"Mean resistance $\langle R_{network} \rangle$ (MΩ)")
    for axes in both:
        axes.set(xlabel="Training samples", ylim=(0, None))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.locator_params("x", nbins=5)
        axes.legend(title=title, alignment="left", loc="upper left", bbox_to_anchor=(0, -0.18))
    retitle(table, *both)
    letters(*both)
    return figure
