"""Table I: the error and the writes of continuous and error-triggered learning."""

from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from pandas import DataFrame

from respike.figures.rates import ERROR, error_percent
from respike.figures.rows import magnitudes
from respike.figures.style import legend, letters, panels, paper_points
from respike.store import StoredRun
from respike.tables import run_table

_STEP_RATE = 1000  # Hz: continuous learning has an error event in every step
_CLAIMS = {"N-MNIST": "nmnist", "DVS Gesture": "gesture"}
_COLUMNS = {
    "error": ("Error\n(%)", "{:.1f}"),
    "error_event_rate": ("Events\n(Hz)", "{:,.1f}"),
    "write_bound": ("Bound for\na device", "{:,.0f}"),
    "writes_per_device": ("True writes\nof a device", "{:,.0f}"),
}


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    table = run_table(runs)
    target = magnitudes(table.pop("error_rate").fillna(f"{_STEP_RATE}Hz"), "Hz").astype(int)
    table.insert(1, "learning", ["continuous" if rate == _STEP_RATE else f"{rate} Hz" for rate in target])
    table.insert(2, "target_rate", target)
    table.insert(3, "error", error_percent(table))
    continuous = table[target == _STEP_RATE].groupby("series")
    for name, column in ("fewer_bound", "write_bound"), ("fewer_writes", "writes_per_device"):
        table[name] = table["series"].map(continuous[column].mean()) / table[column]
    return table


def error_and_writes(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, (plots, tables) = panels(2, 2, (9.6, 5.6), height_ratios=[2.6, 1])
    for (series, rows), plot, below in zip(table.groupby("series", sort=False), plots, tables, strict=True):
        by_rule = rows.groupby("learning", sort=False)
        mean = by_rule.mean(numeric_only=True)
        spread = by_rule["error"].std() if by_rule.size().max() > 1 else None
        for column, label, look in (
            ("fewer_bound", "ours, by the paper's bound", {"color": "C0", "marker": "o"}),
            ("fewer_writes", "ours, by the true writes", {"color": "C1", "marker": "s", "linestyle": "--"}),
        ):
            plot.errorbar(1 / mean[column], mean["error"], spread, label=label, **look)
        name = _CLAIMS[str(series)]
        writes = [1, 1 / paper[f"{name}_writes_50"], 1 / paper[f"{name}_writes_10"]]
        errors = [paper[f"{name}_{rule}"] for rule in ("continuous", 50, 10)]
        paper_points(plot, writes, errors)
        _name_points(plot, mean.index, 1 / mean["fewer_bound"], mean["error"], "C0", 8)
        room_below = min(errors) > rows["error"].max() / 5
        _name_points(plot, ("continuous", "50 Hz", "10 Hz"), writes, errors, "black", -15 if room_below else 9)
        title = f"{series}: {rows['basis'].iloc[0]}, {rows['test_recordings'].iloc[0]:,} test recordings"
        plot.set(title=title, xscale="log", xlabel="Writes over those of continuous learning", ylabel=ERROR)
        plot.margins(x=0.12)
        plot.set_ylim(0, 1.25 * max(rows["error"].max(), *errors))
        _write_table(below, mean)
    letters(*plots)
    legend(plots[0], table, ["series", "learning"], below=True)
    return figure


def _name_points(
    axes: Axes, names: Iterable[str], x: Iterable[float], y: Iterable[float], color: str, rise: float
) -> None:
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
    for name, place in zip(names, zip(x, y, strict=True), strict=True):
        axes.annotate(
            name, place, (0, rise), textcoords="offset points", ha="center", size=8, color=color, bbox=backing
        )


def _write_table(axes: Axes, mean: DataFrame) -> None:
    cells = [[rule, *(form.format(row[name]) for name, (_, form) in _COLUMNS.items())] for rule, row in mean.iterrows()]
    headings = ["Our runs", *(heading for heading, _ in _COLUMNS.values())]
    table = axes.table(cells, colLabels=headings, loc="center", edges="open", colLoc="right", bbox=Bbox.unit())
    table.auto_set_font_size(False)
    table.set_fontsize(8)
    axes.set_axis_off()
