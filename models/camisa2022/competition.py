"""A small winner-take-all network of the chip's circuits, for the argument of section 3.1. The paper builds none."""

from brian2 import Function, Network, SpikeMonitor

from respike.models.camisa2022 import equations
from respike.models.camisa2022.bench import forcing
from respike.models.camisa2022.chip import neurons, synapses
from respike.models.winner_take_all import CONTENDER, WINS, lateral_inhibition

# After any output spike, all outputs are held down as by their own negative feedback.
INHIBITION = f"""
    I_in = held * C_mem * (V_down - V) / tau_switch : amp
    held = int(t < released) * (1 - sodium) : 1 (constant over dt)
    released : second
    T_inhibit : second (shared, constant)
    lead : volt
    {CONTENDER}
"""


def competition(input_count: int, output_count: int, onset: Function) -> Network:
    """`onset(t, i)` is the time, in seconds, at which input `i` is forced to spike."""
    inputs = neurons(input_count, "inputs", forcing("onset(t, i) * second"), namespace={"onset": onset})
    outputs = neurons(output_count, "outputs", INHIBITION, threshold=WINS, events={"crossing": equations.THRESHOLD})
    lateral = lateral_inhibition(outputs, "lead = V", "released_post = t + T_inhibit_post")
    gates = synapses(inputs, outputs, "gates")
    gates.connect()
    return Network(inputs, outputs, lateral, gates, SpikeMonitor(outputs, name="answers"), name="competition")
