"""Fig. 11: the three codes, and the recognition rate with each."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.figures.generated import retitle
from respike.figures.rates import RATE, in_percent, widen
from respike.figures.rows import magnitudes, origin
from respike.figures.style import legend, letters, mean_curve, paper_points
from respike.store import StoredRun
from respike.tables import run_table

_CODES = {"in_phase": "In phase", "out_of_phase": "Out of phase", "poisson": "Poisson"}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    rasters = [
        DataFrame({**run.point, "input": run.arrays["input"], "time_ms": 1e3 * run.arrays["time"]}).assign(
            **origin(run)
        )
        for run in runs
        if run.point["series"] == "spikes"
    ]
    return concat([run_table([run for run in runs if run.point["series"] != "spikes"]), *rasters], ignore_index=True)


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure = Figure(figsize=(8.6, 6), layout="constrained")
    top, bottom = figure.subfigures(2, height_ratios=(2, 4), squeeze=False).flat
    rasters = top.subplots(1, len(_CODES), sharex=True, sharey=True)
    left, right = bottom.subplots(1, 2, sharey=True)
    runs = in_percent(table[table["series"] != "spikes"])

    for index, (code, name) in enumerate(_CODES.items()):
        color, own = f"C{index}", runs[runs["code"] == code]
        spikes = table[(table["series"] == "spikes") & (table["code"] == code)]
        rasters[index].plot(spikes["time_ms"], spikes["input"] + 1, "|", color=color, markeredgewidth=1.3)
        rasters[index].set(title=name, xlabel="Time (ms)")
        mean_curve(left, own[own["series"] == "codes"].assign(case=name), "case", "recognition_rate", color, "")
        windows = own[own["series"] == "window"]
        if len(windows):
            mean_curve(
                right,
                windows.assign(window=magnitudes(windows["window"], "ms")),
                "window",
                "recognition_rate",
                color,
                name,
            )
    paper_points(left, list(_CODES.values()), [paper[code] for code in _CODES])
    paper_points(right, [], [], label="paper: between 81 and 82%")
    for noise, rows in runs[runs["series"] == "noise"].groupby("noise") if "noise" in runs else ():
        mean_curve(left, rows.assign(case=f"Out of phase,\n{noise:.0%} noise"), "case", "recognition_rate", "C1", "")

    rasters[0].set(ylabel="Input neuron", yticks=[1, 5, 10])
    left.set(title="The codes", ylabel=RATE)
    left.margins(x=0.15)
    right.set(title="The width of the window", xlabel="Potentiation window (ms)")
    legend(right, runs, [column for column in ("series", "code", "window") if column in runs], below=True)
    widen(left, 40)  # the paper's point is that nothing here matters much, and a seed moves a run by some points
    if "window" in runs:
        right.set_xticks(sorted(set(magnitudes(runs["window"].dropna(), "ms"))))
    retitle(runs, left, right)
    letters(*rasters, left, right)
    return figure
