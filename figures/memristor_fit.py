"""Measured ramps of a memristor, the fitted law and the residuals, or the ramps of a device without measurements."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas import DataFrame

from respike.figures.style import letters, panels

_PANELS = {"up": ("Potentiation", "Eq. 1", "C0"), "down": ("Depression", "Eq. 2", "C1")}
_UNITS = {"S": 1.0, "mS": 1e-3, "µS": 1e-6, "nS": 1e-9, "pS": 1e-12}


def draw(table: DataFrame) -> Figure:
    """`table` has the columns direction, ramp, pulse, measured and fitted, in siemens unless `unit` says otherwise."""
    unit = table["unit"].iloc[0] if "unit" in table else "S"
    if unit == "S":
        unit = _unit_for(table["fitted"].max())
    table = table.assign(
        residual=100 * (table["measured"] - table["fitted"]) / _range(table),
        measured=table["measured"] / _UNITS.get(unit, 1),
        fitted=table["fitted"] / _UNITS.get(unit, 1),
    )
    directions = [direction for direction in _PANELS if (table["direction"] == direction).any()]
    size = (1 + 3.6 * len(directions), 4.6)
    figure, axes = panels(2, len(directions), size, sharex="col", sharey="row", height_ratios=(3, 1), squeeze=False)
    for direction, (upper, lower) in zip(directions, axes.T, strict=True):
        _panel(upper, lower, table[table["direction"] == direction], direction)
    axes[0, 0].set_ylabel(f"Conductance ({unit})")
    axes[1, 0].set_ylabel("Residual\n(% of range)")
    figure.align_ylabels()
    letters(*axes[0])
    return figure


def draw_curves(curves: DataFrame) -> Figure:
    """`curves` has the columns direction, pulse and conductance, in siemens."""
    unit = _unit_for(curves["conductance"].max())
    figure, axes = panels(1, 2, (8.2, 3.4), sharey=True)
    for panel, (direction, (title, _, color)) in zip(axes, _PANELS.items(), strict=True):
        rows = curves[curves["direction"] == direction]
        panel.plot(rows["pulse"], rows["conductance"] / _UNITS[unit], ".-" if len(rows) < 150 else "-", color=color)
        panel.set(title=f"{title} of the mean device", xlabel="Pulse number")
    axes[0].set_ylabel(f"Conductance ({unit})")
    letters(*axes)
    return figure


def _unit_for(siemens: float) -> str:
    return next((name for name, size in _UNITS.items() if siemens >= size), "pS")


def _range(table: DataFrame) -> float:
    """Of the mean device."""
    fitted = table.groupby("ramp")["fitted"]
    return float((fitted.max() - fitted.min()).mean())


def _panel(upper: Axes, lower: Axes, rows: DataFrame, direction: str) -> None:
    title, equation, color = _PANELS[direction]
    if "law" in rows and (law := rows["law"].iloc[0]) != "exponential":
        equation = f"{law} law"
    count = rows["ramp"].nunique()
    crowded = len(rows) > 500
    size, alpha = (2, 0.4) if crowded else (4, 0.8)
    for axes, values in (upper, rows["measured"]), (lower, rows["residual"]):
        axes.plot(rows["pulse"], values, ".", color=color, ms=size, alpha=alpha, label="readings", rasterized=crowded)

    # More curves than these would hide the readings.
    shown = rows["ramp"].unique()[np.linspace(0, count - 1, min(count, 5)).astype(int)]
    label = equation if len(shown) == count else f"{equation} ({len(shown)} ramps shown)"
    for ramp in shown:
        curve = rows[rows["ramp"] == ramp]
        upper.plot(curve["pulse"], curve["fitted"], color="black", lw=0.8, label=label if ramp == shown[0] else None)
    upper.set_title(f"{title}, {count} ramps" if count > 1 else title)
    upper.legend(markerscale=8 / size)
    lower.axhline(0, color="black", lw=0.8)
    lower.set_xlabel("Pulse number")
