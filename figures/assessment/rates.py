"""Recognition rates: on the test set, during the search, and with one property made ideal."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter
from pandas import DataFrame

from respike.figures.assessment.wording import CONDITIONS, Rule
from respike.figures.style import legend_below, panels

_COLORS = {"as_published": "C1", "adapted": "C0", "reference": "C2", "without_learning": "0.6"}


def _side_by_side(table: DataFrame, height: float, margin: float, **options: bool) -> tuple[Figure, list]:
    """A panel for each rule, with its rows."""
    rules = table.groupby("rule", sort=False)
    size = max(margin + 2.5 * len(rules), 6.4), height
    figure, axes = panels(1, len(rules), size, squeeze=False, **options)
    for panel, (title, _) in zip(axes[0], rules, strict=True):
        panel.set_title(str(title))
    return figure, [(panel, rows) for panel, (_, rows) in zip(axes[0], rules, strict=True)]


def _bar(axes: Axes, place: int, rates: DataFrame, color: str) -> None:
    percent = 100 * rates["recognition_rate"]
    axes.barh(place, percent.mean(), 0.65, xerr=percent.std(), color=color, error_kw={"lw": 1})
    axes.plot(percent, [place] * len(percent), "o", color="black", ms=2.5)
    end = max(percent.max(), percent.mean() + percent.std())
    axes.annotate(f"{percent.mean():.1f}", (end, place), (4, 0), textcoords="offset points", va="center", fontsize=9)
    axes.set(xlim=(0, 115), xticks=range(0, 101, 25), xlabel="Recognition rate (%)")
    axes.spines["bottom"].set_bounds(0, 100)


def tabulate_tests(rules: Mapping[str, Rule]) -> DataFrame:
    rows = [
        (rule["title"], condition, seed, rate, rule["basis"], run)
        for rule in rules.values()
        for condition in CONDITIONS
        for seed, rate, run in zip(rule["seeds"], rule["rates"][condition], rule["runs"][condition], strict=True)
    ]
    return DataFrame(rows, columns=["rule", "condition", "seed", "recognition_rate", "basis", "run"])


def draw_tests(table: DataFrame) -> Figure:
    figure, rules = _side_by_side(table, 2.5, 1.9, sharey=True)
    for axes, rows in rules:
        for place, condition in enumerate(CONDITIONS):
            _bar(axes, place, rows[rows["condition"] == condition], _COLORS[condition])
    rules[0][0].set_yticks(range(len(CONDITIONS)), CONDITIONS.values())
    rules[0][0].invert_yaxis()
    return figure


def tabulate_compared(rules: Mapping[str, Rule], own: str, titles: Mapping[str, str]) -> DataFrame:
    rows = [
        (rule["title"], device, condition, seed, rate, rule["basis"])
        for rule in rules.values()
        for device, scores in [(own, rule), *((titles[name], other) for name, other in rule["compared"].items())]
        for condition in ("as_published", "adapted")
        for seed, rate in zip(rule["seeds"], scores["rates"][condition], strict=True)
    ]
    return DataFrame(rows, columns=["rule", "device", "condition", "seed", "recognition_rate", "basis"])


def draw_compared(table: DataFrame) -> Figure:
    devices = list(table["device"].unique())
    figure, rules = _side_by_side(table, 1.4 + 0.3 * len(devices), 1.9, sharey=True)
    for axes, rows in rules:
        for shift, condition in (-0.12, "as_published"), (0.12, "adapted"):
            percent = 100 * rows[rows["condition"] == condition].set_index("device")["recognition_rate"]
            points = percent.groupby("device").agg(["mean", "std"]).loc[devices]
            places = [place + shift for place in range(len(devices))]
            marks = {"fmt": "o", "color": _COLORS[condition], "label": CONDITIONS[condition]}
            axes.errorbar(points["mean"], places, xerr=points["std"], **marks)
        axes.set(xlim=(0, 100), xlabel="Recognition rate (%)", ylim=(len(devices) - 0.5, -0.5))
    rules[0][0].set_yticks(range(len(devices)), devices, parse_math=False)
    legend_below(figure, rules[0][0])
    return figure


def tabulate_search(rules: Mapping[str, Rule]) -> DataFrame:
    rows = [
        (rule["title"], one["round"], " ".join(one["overrides"]), one["balance"], one["chosen"], seed, rate)
        for rule in rules.values()
        for one in rule["search"]["tried"]
        for seed, rate in zip(rule["search"]["seeds"], one["rates"], strict=False)
    ]
    table = DataFrame(rows, columns=["rule", "round", "circuit", "balance", "chosen", "seed", "held_out_rate"])
    return table.astype({"balance": float})


def draw_search(table: DataFrame) -> Figure:
    figure, rules = _side_by_side(table, 3.1, 1.2)
    marks: dict[str, dict[str, Any]] = {
        "Other circuits": {"marker": "o", "color": "0.6"},
        "The paper's circuit": {"marker": "s", "color": _COLORS["as_published"], "markersize": 7},
        "The chosen circuit": {"marker": "*", "color": _COLORS["adapted"], "markersize": 11},
    }
    for axes, rows in rules:
        first = rows[rows["seed"] == rows["seed"].min()]
        for mark, own in zip(
            marks.values(), (first, first[first["circuit"] == ""], first[first["chosen"]]), strict=True
        ):
            axes.plot(own["balance"], 100 * own["held_out_rate"], linestyle="none", **mark)
        axes.set(xscale="log", xlabel="Step up over step down")
        axes.xaxis.set_major_locator(LogLocator(base=2, numticks=6))
        axes.xaxis.set_major_formatter("{x:.2g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
    rules[0][0].set_ylabel("Rate on held-out data (%)")
    legend_below(figure, [Line2D([], [], linestyle="none", label=label, **mark) for label, mark in marks.items()])
    return figure


def tabulate_limits(rules: Mapping[str, Rule]) -> DataFrame:
    rows = [
        (rule["title"], one["title"], 100 * one["gain"], 100 * one["margin"], one["within_noise"], rule["basis"])
        for rule in rules.values()
        for one in rule["limits"]
    ]
    return DataFrame(rows, columns=["rule", "property", "gain_points", "margin_points", "within_noise", "basis"])


def draw_limits(table: DataFrame) -> Figure:
    rules = table.groupby("rule", sort=False)
    size = 7.4, 0.6 + 0.5 * len(rules) + 0.26 * len(table)
    figure, grid = panels(len(rules), 1, size, squeeze=False, height_ratios=rules.size().tolist())
    for axes, (title, rows) in zip(grid[:, 0], rules, strict=True):
        labels = rows["property"].where(~rows["within_noise"], rows["property"] + " (within the noise)")
        colors = ["0.75" if within else "C0" for within in rows["within_noise"]]
        axes.barh(labels, rows["gain_points"], 0.65, xerr=rows["margin_points"], color=colors, error_kw={"lw": 1})
        axes.axvline(0, color="black", lw=0.8)
        axes.set(title=title, ylim=(len(rows) - 0.5, -0.5))
    grid[-1, 0].set_xlabel("Gain when made ideal (points, with 95% interval)")
    return figure
