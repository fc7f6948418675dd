"""Fig. 1: the pulses that program a device, and the current that two close events deliver."""

from dataclasses import dataclass

from respike.engines import Engine
from respike.models.lewden2019.bench import LEVELS, TRACES, waveforms
from respike.models.lewden2019.parameters import Parameters
from respike.models.memristor import Memristor
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings:
    engine: Engine
    model: Parameters
    memristor: Memristor


def run(settings: Settings) -> Outcome:
    model, device = settings.model, settings.memristor.G_max
    dt = max(LEVELS["T_LTD"] / 5, model.T_LTP / 10_000)
    state = settings.engine.build(waveforms, float(dt)).run(
        4 * model.T_LTP,
        values={
            **{f"{bench}.{name}": getattr(model, name) for bench in TRACES for name in ("T_LTP", "V_read")},
            "programming.flag": [1, 0],
            "programming.spike": 0.5 * model.T_LTP,
            "shadowing.joined": [1, 0],
            "shadowing.first": 0.5 * model.T_LTP,
            "shadowing.later": 1.7 * model.T_LTP,
            "shadowing.G": device,
            "shadowing.K": model.K,
        },
    )
    traces = {name: state[f"{bench}_traces.{name}"] for bench, names in TRACES.items() for name in names}
    lone_event = model.K * model.V_read * device * model.T_LTP
    return Outcome(
        metrics={"switching_voltage": float(LEVELS["V_switch"])},
        arrays={
            "t": state["programming_traces.t"],
            "events_delivered": traces["i_Z"].cumsum(axis=0) * float(dt / lone_event),
            **traces,
        },
    )
