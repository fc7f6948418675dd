"""The wiring of `equations.py` and `control.py`."""

from dataclasses import dataclass

import numpy as np
from brian2 import Clock, Function, Network, NeuronGroup, SpikeMonitor, Synapses, linked_var, second

from respike.models.derivations import as_variables, exact_step, joined, time_since_crossing
from respike.models.lewden2019 import control
from respike.models.lewden2019 import equations as eq
from respike.models.synapse import Synapse
from respike.models.winner_take_all import CONTENDER, WINS, lateral_inhibition

STEP = 1 * second  # of Brian2's clock, and of a row of a stream; it has no physical meaning

# What a run hands on to the one that continues it, as far as the network has it.
STATE = (
    *(f"control.{name}" for name in ("played", "length", "fired", "wait", "slot")),
    *(f"inputs.{name}" for name in ("flag", "last_slot")),
    *(f"outputs.{name}" for name in ("V_mem", "G_active", "G_column", "K", "waiting", "active_inputs")),
    *(f"crossbar.{name}" for name in ("G", "writes", "write_state", "read_state")),
)


@dataclass(frozen=True)
class Layout:
    """All that the generated code depends on."""

    inputs: int
    outputs: int
    synapse: Synapse
    events_per_step: int


def network(layout: Layout, event_rows: Function, span: Function) -> Network:
    """An event row holds a wait, then input addresses. `span` holds the first row and the length of each sample."""
    addresses = [f"address_{column}" for column in range(1, layout.events_per_step + 1)]
    block = _control_block(addresses, event_rows, span)
    inputs, outputs = _inputs(layout.inputs, addresses, block), _outputs(layout, block)
    crossbar = _crossbar(inputs, outputs, layout.synapse)

    crossed = control.CROSSED.format(lead=time_since_crossing(eq.MEMBRANE, eq.CROSSING))
    lateral = lateral_inhibition(outputs, crossed, eq.INHIBITION, spares_winner=True)
    feedback = Synapses(outputs, block, on_pre=control.FIRED, delay=0 * second, clock=block.clock, name="feedback")
    feedback.connect()

    # An event reaches the membranes, and the winner is known, within the step that reads it.
    for order, part in enumerate([inputs.thresholder["spike"], inputs.resetter["spike"], crossbar.read], 1):
        part.when, part.order = "start", order

    spikes = SpikeMonitor(outputs, ["last_sample", "G_column"], when="end", order=0, name="spikes")
    return Network(block, inputs, outputs, crossbar, lateral, feedback, spikes, name="lewden2019")


def _control_block(addresses: list[str], event_rows: Function, span: Function) -> NeuronGroup:
    block = NeuronGroup(
        1,
        joined(control.CONTROL, *(control.ADDRESS.format(name=name) for name in addresses)),
        dtype={"row": np.float64, "slot": np.int64, "busy_steps": np.int64},
        namespace={"event_rows": event_rows, "span": span},
        clock=Clock(STEP, name="step"),
        name="control",
    )
    reads = (control.READ_ADDRESS.format(name=name, column=column) for column, name in enumerate(addresses, 1))
    block.run_regularly(joined(control.NEXT_ROW, *reads), when="start", order=0, name="next_row")
    return block


def _inputs(count: int, addresses: list[str], block: NeuronGroup) -> NeuronGroup:
    inputs = NeuronGroup(
        count,
        joined(eq.INPUT, control.INPUT, *(f"{control.ADDRESS.format(name=name)} (linked)" for name in addresses)),
        threshold=" or ".join(control.IS_ADDRESSED.format(name=name) for name in addresses),
        reset=eq.EVENT,
        dtype={"last_slot": np.int64, "slot": np.int64},
        clock=block.clock,
        name="inputs",
    )
    _link(inputs, block, "slot", *addresses)
    return inputs


def _outputs(layout: Layout, block: NeuronGroup) -> NeuronGroup:
    outputs = NeuronGroup(
        layout.outputs,
        joined(as_variables(eq.MEMBRANE), eq.OUTPUT, control.OUTPUT, layout.synapse.output_variables(), CONTENDER),
        threshold=WINS,
        reset=joined(eq.RESET, eq.HOMEOSTASIS),
        events={"crossing": eq.CROSSING},
        dtype={"last_slot": np.int64, "slot": np.int64, "active_inputs": np.int64},
        clock=block.clock,
        name="outputs",
    )
    _link(outputs, block, "sample", "slot", "fresh", "idle", "pulse")
    spans = {"idle": exact_step(eq.MEMBRANE, "idle", {"G_active": "0"}), "pulse": exact_step(eq.MEMBRANE, "pulse")}
    outputs.run_regularly(joined(control.ADVANCE.format(**spans, floor=eq.FLOOR)), when="groups", name="integrate")
    return outputs


def _crossbar(inputs: NeuronGroup, outputs: NeuronGroup, synapse: Synapse) -> Synapses:
    crossbar = Synapses(
        inputs,
        outputs,
        joined(synapse.crossbar_variables(), eq.SYNAPSE),
        on_pre={"read": joined(synapse.read(), eq.READ.format(G=synapse.weight))},
        on_post={
            "forget": control.FORGET_COLUMN,
            "program": joined(eq.ACTIVE, synapse.program(eq.STDP), control.SUM_COLUMN, eq.CLEAR_FLAG),
        },
        delay=dict.fromkeys(["read", "forget", "program"], 0 * second),
        clock=inputs.clock,
        name="crossbar",
    )
    crossbar.connect()
    crossbar.program.order = crossbar.forget.order + 1
    return crossbar


def _link(group: NeuronGroup, block: NeuronGroup, *names: str) -> None:
    for name in names:
        setattr(group, name, linked_var(block, name))
