"""The two measurements of section 3: a neuron under a constant bias, and a synapse between two forced neurons."""

from brian2 import Network, SpikeMonitor, StateMonitor

from respike.models.camisa2022.chip import neurons, synapses


def forcing(*times: str) -> str:
    """An input current that takes the membrane past the threshold within the step of each of these times."""
    pulses = " + ".join(f"int(abs(t - ({time}) - dt / 4) < dt / 2)" for time in times)
    return f"I_in = ({pulses}) * 2 * C_mem * (V_dd - V_down) / dt : amp (constant over dt)"


def biased(count: int, traced: bool = False) -> Network:
    """Section 3.2: free-running neurons, each with its own bias `cells.I_in`."""
    cells = neurons(count, "cells")
    traces = [StateMonitor(cells, ("V", "sodium", "potassium"), record=True, name="traces")] if traced else []
    return Network(cells, SpikeMonitor(cells, name="spikes"), *traces, name="biased")


def pairs(count: int) -> Network:
    """Section 3.1: separate synapses. The presynaptic neuron is forced twice, and the postsynaptic one once."""
    pre = neurons(count, "pre", forcing("first", "again") + "\nfirst : second (constant)\nagain : second (constant)")
    post = neurons(count, "post", forcing("first") + "\nfirst : second (constant)")
    gates = synapses(pre, post, "gates")
    gates.connect(j="i")
    return Network(
        pre,
        post,
        gates,
        SpikeMonitor(pre, name="pre_spikes"),
        SpikeMonitor(post, name="post_spikes"),
        StateMonitor(pre, "V_wave", record=True, name="pre_traces"),
        StateMonitor(post, ("V_wave", "I_syn"), record=True, when="end", name="post_traces"),
        name="pairs",
    )
