"""The wiring of `equations.py` and `control.py`, and the values of one network instance."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Clock, Function, Network, NeuronGroup, SpikeMonitor, Synapses, linked_var, second

from respike.models.lewden2019 import control as control_block
from respike.models.lewden2019 import equations as eq
from respike.models.lewden2019.parameters import Parameters
from respike.models.memristor import DEPRESSION, DEVICE, POTENTIATION, Memristor
from respike.models.winner_take_all import CONTENDER, WINS, lateral_inhibition

STEP = 1 * second  # of Brian2's clock, and of a row of a stream; it has no physical meaning

# What a run hands on to the one that continues it.
STATE = (
    *(f"control.{name}" for name in ("played", "length", "fired", "wait", "slot")),
    *(f"inputs.{name}" for name in ("flag", "last_slot")),
    *(f"outputs.{name}" for name in ("V_mem", "G_active", "G_column", "K", "waiting")),
    "crossbar.G",
)


@dataclass(frozen=True)
class Layout:
    """All that the generated code depends on."""

    inputs: int
    outputs: int
    law: str
    events_per_step: int


def network(layout: Layout, event_rows: Function, span: Function) -> Network:
    """An event row holds a wait, then input addresses. `span` holds the first row and the length of each sample."""
    clock = Clock(STEP, name="step")
    addresses = [f"address_{column}" for column in range(1, layout.events_per_step + 1)]

    control = NeuronGroup(
        1,
        control_block.CONTROL + "".join(f"{name} : integer\n" for name in addresses),
        dtype={"row": np.float64, "slot": np.int64, "busy_steps": np.int64},
        namespace={"event_rows": event_rows, "span": span},
        clock=clock,
        name="control",
    )
    reads = "".join(
        f"    {name} = int(event_rows(row * second, {column}))\n" for column, name in enumerate(addresses, 1)
    )
    control.run_regularly(control_block.NEXT_ROW + reads, when="start", order=0, name="next_row")

    inputs = NeuronGroup(
        layout.inputs,
        eq.INPUT + "".join(f"{name} : integer (linked)\n" for name in addresses),
        threshold=" or ".join(f"i == {name}" for name in addresses),
        reset=eq.EVENT,
        dtype={"last_slot": np.int64, "slot": np.int64},
        clock=clock,
        name="inputs",
    )
    outputs = NeuronGroup(
        layout.outputs,
        eq.OUTPUT + CONTENDER,
        threshold=WINS,
        reset=eq.RESET,
        events={"crossing": eq.CROSSING},
        dtype={"last_slot": np.int64, "slot": np.int64},
        clock=clock,
        name="outputs",
    )
    for group, names in (inputs, ["slot", *addresses]), (outputs, ["sample", "slot", "fresh", "idle", "pulse"]):
        for name in names:
            setattr(group, name, linked_var(control, name))
    outputs.run_regularly(eq.INTEGRATE, when="groups", name="integrate")

    crossbar = Synapses(
        inputs,
        outputs,
        DEVICE + eq.SYNAPSE,
        on_pre={"read": eq.READ},
        on_post={
            "forget": "G_column_post = 0",
            "program": eq.STDP.format(potentiation=POTENTIATION[layout.law], depression=DEPRESSION[layout.law]),
        },
        delay=dict.fromkeys(["read", "forget", "program"], 0 * second),
        clock=clock,
        name="crossbar",
    )
    lateral = lateral_inhibition(outputs, eq.CROSSED, eq.INHIBITION)
    feedback = Synapses(outputs, control, on_pre="fired_post = 1", delay=0 * second, clock=clock, name="feedback")
    for synapses in crossbar, feedback:
        synapses.connect()

    # An event reaches the membranes, and the winner is known, within the step that reads it.
    for order, part in enumerate([inputs.thresholder["spike"], inputs.resetter["spike"], crossbar.read], 1):
        part.when, part.order = "start", order
    crossbar.program.order = crossbar.forget.order + 1

    spikes = SpikeMonitor(outputs, ["last_sample", "G_column"], when="end", order=0, name="spikes")
    return Network(control, inputs, outputs, crossbar, lateral, feedback, spikes, name="lewden2019")


def crossbar_values(model: Parameters, memristor: Memristor, inputs: int, rng: np.random.Generator) -> dict[str, Any]:
    """Devices and their initial conductances, drawn at random."""
    shape = (inputs, model.outputs)
    devices = memristor.draw(inputs * model.outputs, rng)
    lowest, highest = (np.reshape(devices[name], shape) for name in ("G_min", "G_max"))
    conductance = rng.uniform(lowest, np.maximum(model.initial.highest * highest, lowest))
    if model.initial.saturated:
        rank = rng.random(shape).argsort(axis=0)
        conductance = np.where(rank < round(model.initial.saturated * inputs), highest, conductance)
    return {
        **{f"crossbar.{name}": value for name, value in devices.items()},
        "crossbar.G": conductance,
        "crossbar.learning": 1,
        "crossbar.has_flags": model.stdp == "flag",
        "outputs.G_column": conductance.sum(axis=0),
        "outputs.G_unit": memristor.G_max,
        "inputs.last_slot": -1,
        "control.T_LTP": model.T_LTP,
    }


def output_values(
    model: Parameters, memristor: Memristor, offsets: np.random.Generator, capacitors: np.random.Generator
) -> dict[str, Any]:
    """The draws are scaled by the spreads, so a random set keeps its pattern along a sweep, as in Fig. 4."""
    scale = 1 if model.K_reference is None else float(model.K_reference / memristor.G_max)
    homeostasis = model.homeostasis
    return {
        "outputs.K": scale * (homeostasis.K_initial if homeostasis.enabled else model.K),
        "outputs.K_step": scale * homeostasis.step * homeostasis.enabled,
        "outputs.K_final": scale * model.K,
        "outputs.epsilon": model.max_offset * offsets.random(model.outputs),
        "outputs.C_mem": model.C_mem * (1 + model.C_mem_spread * capacitors.uniform(-1, 1, model.outputs)),
        "outputs.V_read": model.V_read,
        "outputs.V_th": model.V_th,
        "outputs.i_discharge": model.i_discharge,
        "outputs.N_refrac": model.N_refrac,
    }
