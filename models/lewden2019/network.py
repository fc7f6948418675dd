"""A crossbar that learns from an event camera, with one bit of memory for each input.

Lewden et al. 2019, doi:10.1109/BIOCAS.2019.8918992. Time is cut into slots of T_LTP, and an event drives its input
for its slot. All currents are constant within a slot and between slots, so one step may cover a pulse together with
the idle time before it, exactly. Brian2's clock only counts those steps.

Parameters are variables and not constants, so that one compiled build serves a whole sweep.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Clock, Function, Network, NeuronGroup, SpikeMonitor, Synapses, linked_var, second

from respike.models.lewden2019.parameters import Parameters
from respike.models.memristor import DEPRESSION, DEVICE, POTENTIATION, Memristor
from respike.models.winner_take_all import CONTENDER, WINS, lateral_inhibition

STEP = 1 * second  # of Brian2's clock, and of a row of a stream; it has no physical meaning

# The digital control block (section III). It plays each sample until an output spikes or the sample ends.

CONTROL = """
    sample : integer
    samples : integer (constant)    # the one after the last is empty, and is played until the run ends
    played : integer                # rows of this sample
    length : integer
    row : 1
    fired : integer                 # 1 after an output spike
    fresh : integer                 # 1 in the first step of a sample
    wait : integer                  # slots until the next row; 0 if that row's pulse shares this slot
    slot : integer                  # counts the slots that were played
    idle : second                   # without any pulse, before this step
    pulse : second                  # 0 until the last event of a slot has been read
    busy_steps : integer
    T_LTP : second (constant)
"""
NEXT_ROW = """
    fresh = int(fired == 1 or played >= length)
    fired = 0
    sample += fresh * int(sample < samples)
    played *= 1 - fresh
    row = span(sample * second, 0) + played
    length = int(span(sample * second, 1))
    played += 1
    busy_steps += int(sample < samples)
    slot += int(wait > 0)
    idle = int(wait > 0) * (wait - 1) * T_LTP
    wait = int(tape(row * second, 0))
    pulse = int(wait > 0) * T_LTP
"""

# Input neurons (section III).

INPUT = """
    flag : integer                  # 1 from an event until the next output spike
    last_slot : integer             # of its last pulse
    slot : integer (linked)
"""
EVENT = "flag = 1; last_slot = slot"

# Synapses (section II): a memristor, whose G is in units of G_unit, and the STDP.

SYNAPSE = """
    learning : 1 (shared, constant)         # 1 or 0
    has_flags : boolean (shared, constant)  # without them, only pulses that overlap potentiate
"""
READ = "G_active_post += G"
STDP = """
    active = (has_flags and flag_pre == 1) or last_slot_pre == last_slot_post
    G = clip(G + learning * (int(active) * {potentiation} - int(not active) * {depression}), G_min, G_max)  # Eq. 1
    G_column_post += G
    flag_pre = 0
"""

# Output neurons (section II, Fig. 1b): a current conveyor, and a capacitor with a constant leak.

OUTPUT = """
    V_mem : volt
    i_Z : amp
    G_active : 1                    # summed over the inputs whose pulse is on
    G_column : 1                    # summed over all inputs
    K : 1
    epsilon : volt (constant)       # the conveyor's offset
    C_mem : farad (constant)
    waiting : integer               # for this many spikes of other outputs
    lead : second                   # how long before the end of the pulse V_mem crossed V_th
    last_slot : integer             # in which it crossed
    last_sample : integer
    G_unit : siemens (shared, constant)
    V_read : volt (shared, constant)
    V_th : volt (shared, constant)
    i_discharge : amp (shared, constant)
    N_refrac : integer (shared, constant)
    K_step : 1 (shared, constant)
    K_final : 1 (shared, constant)
    sample : integer (linked)
    slot : integer (linked)
    fresh : integer (linked)
    idle : second (linked)
    pulse : second (linked)
"""
CONVEYOR = "K * clip(i_X, 0 * amp, inf * amp)"
INTEGRATE = f"""
    i_X = G_unit * (V_read * G_active - epsilon * G_column)     # the second term is i_cancel
    i_Z = {CONVEYOR}
    V_mem = clip((1 - fresh) * V_mem - i_discharge * idle / C_mem, 0 * volt, inf * volt)
    V_mem = int(waiting == 0) * clip(V_mem + (i_Z - i_discharge) * pulse / C_mem, 0 * volt, inf * volt)
    G_active *= int(pulse == 0 * second)
"""
CROSSING = "V_mem > V_th"
CROSSED = "lead = (V_mem - V_th) * C_mem / (i_Z - i_discharge); last_slot = slot; last_sample = sample"
INHIBITION = "V_mem_post = 0 * volt; waiting_post -= int(waiting_post > 0)"
RESET = """
    waiting = N_refrac
    K = clip(K - K_step, K_final, inf)      # homeostasis, section V
"""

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


def network(layout: Layout, tape: Function, span: Function) -> Network:
    """`span` holds the first row and the length of each sample. A row of `tape` holds a wait, then input addresses."""
    clock = Clock(STEP, name="step")
    addresses = [f"address_{column}" for column in range(1, layout.events_per_step + 1)]

    control = NeuronGroup(
        1,
        CONTROL + "".join(f"{name} : integer\n" for name in addresses),
        dtype={"row": np.float64, "slot": np.int64, "busy_steps": np.int64},
        namespace={"tape": tape, "span": span},
        clock=clock,
        name="control",
    )
    reads = "".join(f"    {name} = int(tape(row * second, {column}))\n" for column, name in enumerate(addresses, 1))
    control.run_regularly(NEXT_ROW + reads, when="start", order=0, name="next_row")

    inputs = NeuronGroup(
        layout.inputs,
        INPUT + "".join(f"{name} : integer (linked)\n" for name in addresses),
        threshold=" or ".join(f"i == {name}" for name in addresses),
        reset=EVENT,
        dtype={"last_slot": np.int64, "slot": np.int64},
        clock=clock,
        name="inputs",
    )
    outputs = NeuronGroup(
        layout.outputs,
        OUTPUT + CONTENDER,
        threshold=WINS,
        reset=RESET,
        events={"crossing": CROSSING},
        dtype={"last_slot": np.int64, "slot": np.int64},
        clock=clock,
        name="outputs",
    )
    for group, names in (inputs, ["slot", *addresses]), (outputs, ["sample", "slot", "fresh", "idle", "pulse"]):
        for name in names:
            setattr(group, name, linked_var(control, name))
    outputs.run_regularly(INTEGRATE, when="groups", name="integrate")

    crossbar = Synapses(
        inputs,
        outputs,
        DEVICE + SYNAPSE,
        on_pre={"read": READ},
        on_post={
            "forget": "G_column_post = 0",
            "program": STDP.format(potentiation=POTENTIATION[layout.law], depression=DEPRESSION[layout.law]),
        },
        delay=dict.fromkeys(["read", "forget", "program"], 0 * second),
        clock=clock,
        name="crossbar",
    )
    lateral = lateral_inhibition(outputs, CROSSED, INHIBITION)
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
