"""Fig. 1: the programming pulses, and the shadowing of an event."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from pandas import DataFrame, concat

from respike.figures.style import letters, panels
from respike.store import StoredRun

_PROGRAMMING = {"flag on": "Flag on: potentiation", "flag off": "Flag off: depression"}
_SHADOWING = {"joined": "Two events, joined", "split": "Two events, split"}
_TRACES = [
    (_PROGRAMMING, ("V_input", "V_output", "V_syn", "switching")),
    (_SHADOWING, ("V_first", "V_later", "i_X", "i_Z", "events_delivered")),
]


def tabulate(runs: Sequence[StoredRun]) -> DataFrame:
    (run,) = runs
    common = {"time_us": 1e6 * run.arrays["t"], **run.metrics}
    return concat(
        [
            DataFrame({"case": case, **common, **{name: run.arrays[name][:, column] for name in names}})
            for cases, names in _TRACES
            for column, case in enumerate(cases)
        ],
        ignore_index=True,
    )


def draw(table: DataFrame, paper: dict[str, float]) -> Figure:
    figure, grid = panels(2, 4, (11, 5), sharex=True)
    for (top, bottom), (case, title) in zip(grid.T, (_PROGRAMMING | _SHADOWING).items(), strict=True):
        rows = table[table["case"] == case]
        time = rows["time_us"]
        if case in _PROGRAMMING:
            voltages = {"V_input": "$V_{pre}$", "V_output": "$V_{post}$"}
            bottom.step(time, rows["V_syn"], "C2", where="post")
            limit = rows["switching_voltage"].iloc[0]
            bottom.hlines([-limit, limit], 0, time.max(), "0.4", ":", label="switching thresholds")
            bottom.set(ylabel="$V_{syn} = V_{post} - V_{pre}$ (V)", ylim=_limits(table["V_syn"].abs().max()))
        else:
            voltages = {"V_first": "first input", "V_later": "later input"}
            bottom.step(time, 1e6 * rows["i_X"], "C3", where="post", label="$i_X$")
            forwarded = f"forwarded: {rows['events_delivered'].max():.2g} events"
            bottom.fill_between(time, 1e6 * rows["i_X"].clip(lower=0), step="post", color="0.85", label=forwarded)
            bottom.set(ylabel="Conveyor input (µA)", ylim=_limits(1e6 * table["i_X"].abs().max()))
        for (name, label), line in zip(voltages.items(), ("-", "--"), strict=True):
            top.step(time, rows[name], where="post", linestyle=line, label=label)
        top.set(title=title, ylabel="Applied voltage (V)", ylim=_limits(table["V_input"].abs().max()))
        top.legend(loc="upper right")
        bottom.legend(loc="upper right")
        bottom.set_xlabel("Time (µs)")
    letters(*grid[0])
    return figure


def _limits(largest: float) -> tuple[float, float]:
    """With room for a legend."""
    return -1.15 * largest, 1.8 * largest
