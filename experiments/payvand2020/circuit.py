"""Fig. 2 and 3: drive the learning circuit, as equations and as transistors, and measure both alike."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from respike.engines import Engine, Stream
from respike.errors import InputError
from respike.experiments.payvand2020.circuit_measures import Traces, events, findings, settled
from respike.experiments.payvand2020.circuit_spice import Spice, netlist
from respike.models.parameters import Duration
from respike.models.payvand2020.circuit import PROCESS, TRACES, Circuit, wiring
from respike.outcome import Outcome

_STEPS_IN_AN_EVENT = 8
_MOST_STEPS = 200_000
_MOST_OFFSET = 0.01  # volts, of the column at the start


@dataclass(frozen=True)
class Bench:
    inputs: tuple[Duration, ...]
    t_input: Duration
    duration: Duration

    def __post_init__(self) -> None:
        times = np.array([*map(float, self.inputs), float(self.duration)])
        if not self.inputs or (np.diff(times) <= 2 * float(self.t_input)).any():
            raise ValueError("inputs needs rising times, more than twice t_input apart and as far before duration")


@dataclass(frozen=True)
class Settings:
    engine: Engine
    circuit: Circuit
    bench: Bench
    spice: Spice

    def __post_init__(self) -> None:
        if self.bench.duration / self.circuit.t_event > (most := _MOST_STEPS // _STEPS_IN_AN_EVENT):
            raise ValueError(f"bench.duration is above the limit of {most:,} times circuit.t_event")
        if min(self.bench.t_input, self.circuit.tau) < self.circuit.t_event:
            raise ValueError("bench.t_input and circuit.tau must be at least circuit.t_event, which sets the time step")


def run(settings: Settings) -> Outcome:
    levels = {"behavioural": behavioural(settings)}
    if settings.spice.program:
        levels["transistors"] = transistors(settings, levels["behavioural"]["t"])
    inputs = np.array([*map(float, settings.bench.inputs)])
    for traces in levels.values():
        traces["settled"] = settled(traces, inputs, float(settings.bench.t_input), 2 * float(settings.circuit.t_event))
    metrics = {level: findings(traces, settings.circuit, inputs) for level, traces in levels.items()}
    arrays = {
        f"{level}.{part}.{name}": values
        for level, traces in levels.items()
        for part, columns in (("trace", traces), ("event", events(traces)))
        for name, values in columns.items()
    }
    biases = {name: float(getattr(settings.circuit, name)) for name in ("I_target", "theta")}
    return Outcome({**metrics, **biases}, arrays | {"inputs": inputs})


def behavioural(settings: Settings) -> Traces:
    bench, dt = settings.bench, settings.circuit.t_event / _STEPS_IN_AN_EVENT
    inputs = np.zeros((math.ceil(bench.duration / dt) + 1, 1), np.uint8)
    inputs[[round(time / dt) for time in bench.inputs]] = 1
    state = settings.engine.build(wiring, float(dt), Stream("inputs", 1, np.uint8, dt)).run(
        bench.duration,
        values={f"circuit.{name}": value for name, value in vars(settings.circuit).items()},
        streams={"inputs": inputs},
    )
    return {name: state[f"traces.{name}"].ravel().astype(float) for name in ("t", *TRACES)}


def transistors(settings: Settings, t: np.ndarray) -> Traces:
    """At the times of the behavioural model, with logic levels read against half the supply."""
    bench = settings.bench
    parameters = dataclasses.asdict(settings.circuit) | PROCESS | {"t_input": bench.t_input, "duration": bench.duration}
    vectors = settings.spice.transient(netlist(parameters, bench.inputs), float(bench.duration))
    if abs(vectors["v_column"][0] - float(PROCESS["V_dd"]) / 2) > _MOST_OFFSET:
        raise InputError(
            f"ngspice starts the column at {vectors['v_column'][0]:.3f} V, which is no state of rest; "
            "bring the circuit's values nearer their defaults, or set spice.enabled=false"
        )
    traces = {name: np.interp(t, vectors["time"], vectors[name.lower()]) for name in (*TRACES, "V_column")}
    logic = {name: traces[name].round().astype(int) for name in ("is_up", "is_down", "is_stop", "E_i", "programming")}
    return {"t": t} | traces | logic
