"""A netlist as a Brian2 network of the neurons of `equations.py`, with every spike recorded."""

from typing import Any

import numpy as np
from brian2 import EventMonitor, Network, NeuronGroup, SpikeMonitor, StateMonitor, Synapses

from respike.models.mesquida2018 import equations
from respike.models.mesquida2018.equations import TICK
from respike.models.mesquida2018.netlist import Netlist


def wiring(netlist: Netlist, copies: int, stimulus: Any, traced: bool) -> Network:
    """Independent copies of a netlist. Neuron n of copy c has the index n * copies + c.

    `stimulus(t, index)` is 1 where an input channel spikes. `traced` records every potential, before its reset.
    """
    neurons = NeuronGroup(
        len(netlist.neurons) * copies,
        equations.NEURON,
        threshold=equations.THRESHOLD,
        reset=equations.RESET,
        events={"negative": equations.NEGATIVE_THRESHOLD} if netlist.bipolar else {},
        namespace={"stimulus": stimulus},
        dt=TICK,
        name="neurons",
    )
    _, *columns = zip(*netlist.neurons, strict=True)
    for variable, column in zip(("V_th", "V", "subtracts", "bipolar"), columns, strict=True):
        setattr(neurons, variable, np.repeat(np.array(column, dtype=np.int32), copies))
    neurons.run_regularly(equations.INTEGRATION, when="groups", name="integration")

    sensor = neurons[: netlist.channels * copies]
    sensor.run_regularly("V += int(stimulus(t, i))", when="groups", name="sensing")
    network = Network(neurons, SpikeMonitor(neurons, name="spikes"), name="circuit")

    for event, negative in (("spike", False), ("negative", True)):
        if len(listeners := netlist.table[netlist.table["negative"] == negative]):
            network.add(_connected(neurons, listeners, copies, event))
    if netlist.bipolar:
        neurons.run_on_event("negative", equations.NEGATIVE_RESET)
        network.add(EventMonitor(neurons, "negative", name="negative_spikes"))
    if traced:
        network.add(StateMonitor(neurons, "V", record=True, when="before_resets", name="trace"))
    return network


def _connected(neurons: NeuronGroup, table: np.ndarray, copies: int, event: str) -> Synapses:
    def in_every_copy(places: np.ndarray) -> np.ndarray:
        return np.add.outer(places.astype(np.int64) * copies, np.arange(copies)).ravel()

    synapses = pathway(neurons, event)
    synapses.connect(i=in_every_copy(table["source"]), j=in_every_copy(table["target"]))
    synapses.w_P = np.repeat(np.where(table["linear"], 0, table["weight"]), copies)
    synapses.w_L = np.repeat(np.where(table["linear"], table["weight"], 0), copies)
    synapses.delay = np.repeat(table["delay"] - 1, copies) * TICK
    return synapses


def pathway(neurons: NeuronGroup, event: str = "spike") -> Synapses:
    """The synapses that listen to an event, still to be connected. Their `delay` is a tick less than the netlist's."""
    synapses = Synapses(
        neurons,
        neurons,
        equations.SYNAPSE,
        on_pre=equations.STIMULUS,
        on_event=event,
        namespace={},
        clock=neurons.clock,
        name=f"{event}_synapses",
    )
    # Delivery opens the tick after the spike, so that no reset can wipe a stimulus. That is the first tick of delay.
    synapses.pre.when = "before_groups"
    return synapses
