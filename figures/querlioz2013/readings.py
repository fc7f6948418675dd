"""Beyond the paper: trials of what it leaves open, on held-out training digits."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from pandas import DataFrame, Index

from respike.figures.dots import dot_rows
from respike.figures.generated import retitle
from respike.figures.rates import RATE, in_percent, widen
from respike.figures.rows import magnitudes
from respike.figures.style import legend, legend_below, letters, log_ticks, mean_curve, panels
from respike.store import StoredRun
from respike.tables import run_table

_CONDITIONS = {
    "plain": "Plain devices",
    "dispersion": "Dispersion of 50%",
    "step": "Step of 0.05",
    "read disturb": "Read disturb of 0.1",
}
_CODES = {"out_of_phase": "Periodic spikes", "poisson": "Poisson spikes"}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    """`change` is a run's rate less that of plain devices with its seed, in its own reading or else in ours."""
    table = run_table(runs)
    plain = table[table["condition"] == "plain"].set_index(["series", "seed"])["recognition_rate"]
    reading = table["series"].where(table["series"].isin(plain.index.get_level_values("series")), "ours")
    reference = plain.reindex(list(zip(reading, table["seed"], strict=True))).to_numpy()
    table.insert(2, "change", table["recognition_rate"] - reference)
    return table


def losses(table: DataFrame, paper: dict[str, float]) -> Figure:
    readings, conditions = Index(table["series"].unique()), in_percent(table, "change").groupby("condition", sort=False)
    size = 3.2 + 2 * len(conditions), 2 + 0.34 * len(readings)
    figure, (row,) = panels(1, len(conditions), size, sharey=True, squeeze=False)
    for axes, (condition, rows) in zip(row, conditions, strict=True):
        is_plain = condition == "plain"
        marks = dot_rows(axes, rows.set_index("series")["recognition_rate" if is_plain else "change"], readings)
        marks.append(axes.axvline(paper[str(condition)], color="0.4", linestyle=":", label="paper"))
        axes.set(title=_CONDITIONS[str(condition)], xlabel=RATE if is_plain else "Change (points)")
        if not is_plain:
            axes.set_xlim(100 * min(table["change"].min(), -0.1) - 2, 100 * table["change"].max() + 2)
    legend_below(figure, marks)
    retitle(table, *row)
    letters(*row)
    return figure


def labelling(table: DataFrame, paper: dict[str, float]) -> Figure:
    rows = in_percent(table)
    figure, axes = panels(size=(6.4, 2 + 0.34 * rows["series"].nunique()))
    marks = dot_rows(axes, rows.set_index("series")["recognition_rate"])
    lowest, highest = rows["recognition_rate"].agg(["min", "max"])
    axes.set(title=f"{rows['outputs'].max()} outputs", xlabel=RATE, xlim=(max(lowest - 4, 0), min(highest + 4, 100)))
    legend_below(figure, marks)
    retitle(table, axes)
    return figure


def read_disturb(table: DataFrame, paper: dict[str, float]) -> Figure:
    quantities = {
        "recognition_rate": RATE,
        "mean_level": "Mean conductance (% of the range)",
        "busiest_share": "Busiest output's share (%)",
    }
    runs = in_percent(table, "mean_level", "busiest_share").assign(thousands=table["digits"] / 1000)
    figure, row = panels(1, len(quantities), (10, 3.8))
    for axes, (column, name) in zip(row, quantities.items(), strict=True):
        for index, (epsilon, rows) in enumerate(runs.groupby("epsilon")):
            mean_curve(axes, rows, "thousands", column, f"C{index}", rf"read disturb $\epsilon$ = {epsilon:g}")
        log_ticks(axes, set(runs["thousands"]))
        axes.set(xlabel="Training digits (thousands)", ylabel=name)
    widen(row[0])
    for axes in row[1:]:
        axes.set_ylim(bottom=0)
    legend(row[0], table, ["epsilon", "digits"], below=True)
    retitle(table, *row)
    letters(*row)
    return figure


def window(table: DataFrame, paper: dict[str, float]) -> Figure:
    runs = in_percent(table).assign(window=magnitudes(table["window"], "ms"))
    codes = runs.groupby("code", sort=False)
    figure, (row,) = panels(1, len(codes), (4 + 2.2 * len(codes), 3.8), sharey=True, squeeze=False)
    for axes, (code, own) in zip(row, codes, strict=True):
        for index, (name, rows) in enumerate(own.groupby("series", sort=False)):
            mean_curve(axes, rows, "window", "recognition_rate", f"C{index}", str(name))
        axes.set(title=_CODES[str(code)], xlabel="Potentiation window (ms)", xticks=runs["window"].unique())
    row[0].set(ylabel=RATE, ylim=(0, 100))
    legend(row[-1], table, ["series", "code", "window"], below=True)
    retitle(table, *row)
    letters(*row)
    return figure
