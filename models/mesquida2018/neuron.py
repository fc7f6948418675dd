"""The integer integrate-and-fire neuron of Mesquida 2018 (HAL tel-02171792), and a netlist of them in Brian2.

A tick runs in the order of section 3.4.1: take the stimuli that are due, add the linear level, compare, reset.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from brian2 import EventMonitor, Network, NeuronGroup, SpikeMonitor, StateMonitor, Synapses, ms

from respike.models.mesquida2018.netlist import Netlist, Synapse

TICK = 1 * ms  # only a label: nothing in the model depends on it

NEURON = """
    V : integer                     # membrane potential, in elementary weights
    L : integer                     # level of the linear synapses, the second sum of Eq. 2.14
    events : integer                # synaptic events received
    V_th : integer (constant)
    subtracts : integer (constant)  # 0 resets by Eq. 2.12 and 2.15, 1 by Eq. 2.43
    bipolar : integer (constant)    # 1 where Eq. 2.13 applies
"""
SYNAPSE = """
    w_P : integer (constant)        # punctual weight
    w_L : integer (constant)        # linear weight
"""

STIMULUS = """
    V_post += w_P                   # Eq. 2.10
    L_post += w_L                   # Eq. 2.15
    events_post += 1
"""
INTEGRATION = "V += L"  # Eq. 2.11 without its leak, and Eq. 2.14

# Eq. 2.12 and 2.13 print strict inequalities, but every operator needs a weight of V_th to cause a spike.
THRESHOLD = "V >= V_th"
RESET = "V = subtracts * (V - V_th); L = subtracts * L"
NEGATIVE_THRESHOLD = "bipolar == 1 and V <= -V_th"
NEGATIVE_RESET = "V = subtracts * (V + V_th); L = subtracts * L"


def wiring(netlist: Netlist, copies: int, stimulus: Any, traced: bool) -> Network:
    """Independent copies of a netlist. Neuron n of copy c has the index n * copies + c.

    `stimulus(t, index)` is 1 where an input channel spikes. `traced` records every potential, before its reset.
    """
    neurons = NeuronGroup(
        len(netlist.neurons) * copies,
        NEURON,
        threshold=THRESHOLD,
        reset=RESET,
        events={"negative": NEGATIVE_THRESHOLD} if netlist.bipolar else {},
        namespace={"stimulus": stimulus},
        dt=TICK,
        name="neurons",
    )
    _, *columns = zip(*netlist.neurons, strict=True)
    for variable, column in zip(("V_th", "V", "subtracts", "bipolar"), columns, strict=True):
        setattr(neurons, variable, np.repeat(np.array(column, dtype=np.int32), copies))
    neurons.run_regularly(INTEGRATION, when="groups", name="integration")

    sensor = neurons[: netlist.channels * copies]
    sensor.run_regularly("V += int(stimulus(t, i))", when="groups", name="sensing")
    network = Network(neurons, SpikeMonitor(neurons, name="spikes"), name="circuit")

    for event, negative in (("spike", False), ("negative", True)):
        if listeners := [synapse for synapse in netlist.synapses if synapse.negative == negative]:
            network.add(_connected(neurons, netlist, listeners, copies, event))
    if netlist.bipolar:
        neurons.run_on_event("negative", NEGATIVE_RESET)
        network.add(EventMonitor(neurons, "negative", name="negative_spikes"))
    if traced:
        network.add(StateMonitor(neurons, "V", record=True, when="before_resets", name="trace"))
    return network


def _connected(
    neurons: NeuronGroup, netlist: Netlist, listeners: Sequence[Synapse], copies: int, event: str
) -> Synapses:
    sources, targets, weights, linear, delays, _ = zip(*listeners, strict=True)

    def in_every_copy(names: Sequence[str]) -> np.ndarray:
        return np.add.outer([netlist.index[name] * copies for name in names], np.arange(copies)).ravel()

    synapses = pathway(neurons, event)
    synapses.connect(i=in_every_copy(sources), j=in_every_copy(targets))
    synapses.w_P = np.repeat(np.where(linear, 0, weights), copies)
    synapses.w_L = np.repeat(np.where(linear, weights, 0), copies)
    synapses.delay = np.repeat(np.array(delays) - 1, copies) * TICK
    return synapses


def pathway(neurons: NeuronGroup, event: str = "spike") -> Synapses:
    """The synapses that listen to an event, still to be connected. Their `delay` is a tick less than the netlist's."""
    synapses = Synapses(
        neurons,
        neurons,
        SYNAPSE,
        on_pre=STIMULUS,
        on_event=event,
        namespace={},
        clock=neurons.clock,
        name=f"{event}_synapses",
    )
    # Delivery opens the tick after the spike, so that no reset can wipe a stimulus. That is the first tick of delay.
    synapses.pre.when = "before_groups"
    return synapses
