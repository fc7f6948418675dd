"""The neuron, composition, refusals and engines."""

from collections import defaultdict

import numpy as np
import pytest

from respike.engines import Engine, Stream
from respike.experiments.mesquida2018 import simulate
from respike.experiments.mesquida2018.simulation import UNCOMPILED, stimulate
from respike.models.mesquida2018 import Circuit, CircuitError, filters, multiword, operator, rate, timing
from respike.models.mesquida2018.coding import Stimulus
from respike.models.mesquida2018.equations import TICK
from respike.models.mesquida2018.network import wiring
from respike.models.mesquida2018.signals import Wire


def random_network(ticks):
    """Every mechanism at once: both synapses, resets and outputs, delays, loops and repeated pairs."""
    circuit, rng = Circuit(), np.random.default_rng(5)
    inputs = [circuit.trigger(f"x{k}", ticks) for k in range(4)]
    neurons = [
        circuit.neuron(f"n{k}", rng.integers(3, 30), ticks, rng.integers(3), subtracts=k % 2 == 0, bipolar=k % 3 == 0)
        for k in range(12)
    ]
    sources = [*inputs, *neurons, *(Wire(circuit, wire.neuron, ticks, negative=True) for wire in neurons[::3])]
    for _ in range(150):
        linear = rng.random() < 0.15
        weight = rng.integers(-1, 2) if linear else rng.integers(-7, 10)
        circuit.connect(sources[rng.integers(20)], neurons[rng.integers(12)], weight, linear, rng.integers(1, 5))
    trains = [np.nonzero(rng.random((3, ticks)) < 0.2) for _ in inputs]
    return circuit, Stimulus(3, dict(zip(inputs, trains, strict=True)))


def section_3_4_1(netlist, stimulus, case, ticks):
    """The processor's update in plain integers. Returns its spikes and the events that each neuron took."""
    potential, level = {neuron.name: neuron.charge for neuron in netlist.neurons}, defaultdict(int)
    due, spikes, events = defaultdict(list), set(), dict.fromkeys(potential, 0)
    given = {(wire.neuron, tick) for wire, (cases, times) in stimulus.spikes.items() for tick in times[cases == case]}
    for tick in range(ticks):
        for synapse in due.pop(tick, []):
            (level if synapse.linear else potential)[synapse.target] += synapse.weight
            events[synapse.target] += 1
        for place, (name, threshold, _, subtracts, bipolar) in enumerate(netlist.neurons):
            potential[name] += level[name] + ((name, tick) in given)
            sign = (potential[name] >= threshold) - (bipolar and potential[name] <= -threshold)
            if not sign:
                continue
            spikes.add((2 * place + (sign < 0), case, tick))
            potential[name], level[name] = (potential[name] - sign * threshold, level[name]) if subtracts else (0, 0)
            for synapse in netlist.synapses:
                if (synapse.source, synapse.negative) == (name, sign < 0):
                    due[tick + synapse.delay].append(synapse)
    return spikes, list(events.values())


@pytest.mark.parametrize(
    "engine",
    [UNCOMPILED, Engine("brian2", "standalone", "double"), Engine("crossbar", "standalone", "single")],
    ids=["numpy", "standalone", "crossbar"],
)
def test_every_engine_gives_the_spikes_and_event_counts_of_plain_integers(engine):
    circuit, stimulus = random_network(ticks=100)
    result = stimulate(circuit, stimulus, engine=engine, copies=3, trace=True)
    spikes, events = zip(*(section_3_4_1(result.netlist, stimulus, k, circuit.period) for k in range(3)), strict=True)
    record = result.record
    assert set(zip(record.channel, record.case, record.tick, strict=True)) == set.union(*spikes)
    assert (record.channel % 2).sum() > 20
    assert (result.delivered == np.sum(events, axis=0)).all()
    trace = result.trace(2)
    assert ((trace.potential >= trace.threshold) == (trace.spike == 1)).all()


@operator
def distance(a, b):
    difference = timing.subtract(a, b)
    return timing.maximum([difference, -difference])


def test_operators_nest_and_name_their_neurons_by_their_place():
    circuit = Circuit()
    x, y, z = (circuit.input(name, 0, 7) for name in "xyz")
    with circuit.block("path"):
        circuit.output("length", timing.add([distance(x, y), distance(a=y, b=z)]))
    assert {"path/distance/subtract/A", "path/distance#2/maximum/synchronise/S"} < set(circuit.netlist().index)
    assert list(simulate(circuit, {"x": [1, 7], "y": [5, 0], "z": [2, 7]})["length"]) == [7, 14]


def test_thousands_of_neurons_are_as_few_brian_objects_as_three():
    def objects(rows):
        circuit = Circuit()
        values = [circuit.input(f"x{k}", 0, 15) for k in range(8)]
        outputs = timing.layer(values, rows, divisor=64)
        for k, output in enumerate(outputs):
            circuit.output(str(k), output)
        return circuit, len(wiring(circuit.netlist(), 1, Stream("stimulus", 16, np.uint8, TICK), False).sorted_objects)

    rng = np.random.default_rng(0)
    weights, x = rng.integers(-16, 16, (3000, 8)), rng.integers(0, 16, (8, 4))
    circuit, count = objects(weights)
    assert count == objects(weights[:1])[1]
    result = simulate(circuit, dict(zip(circuit.inputs, x, strict=True)))
    assert (np.array([result[name] for name in circuit.outputs]) == weights @ x // 64).all()


def test_a_circuit_that_outlasts_its_period_is_reported():
    circuit = Circuit()
    runaway = circuit.neuron("runaway", 1, latest=5, subtracts=True)
    circuit.connect(circuit.trigger("go", 0), runaway, 1, linear=True)
    with pytest.raises(CircuitError, match="still active"):
        simulate(circuit, {"go": 0})


REFUSALS = {
    "from 0 to 15, not 16": lambda c, x: simulate(c, {"x": [3, 16]}),
    "from 0 to 15, not -1": lambda c, x: simulate(c, {"x": -1}),
    "from 0 to 15, not 2.5": lambda c, x: simulate(c, {"x": 2.5}),
    "from 0 to 15, not nan": lambda c, x: simulate(c, {"x": np.nan}),
    "a number for each case": lambda c, x: simulate(c, {"x": "3"}),
    "several lengths": lambda c, x: simulate(c, {"x": [[1], [1, 2]]}),
    "masked values": lambda c, x: simulate(c, {"x": np.ma.masked_array([1], [True])}),
    "at least one, not": lambda c, x: simulate(c, {"x": []}),
    "values came for": lambda c, x: simulate(c, {"y": 1}),
    "same number of cases": lambda c, x: (c.input("y", 0, 1), simulate(c, {"x": [1, 2], "y": [1]})),
    "too much for one run": lambda c, x: (timing.multiply(x, 2**26), simulate(c, {"x": 1})),
    "as one copy": lambda c, x: (filters.fir(x, [1, 1]), simulate(c, {"x": [1, 2]}, copies=2)),
    "copy of its own": lambda c, x: (c.rate("r", 3, 9), simulate(c, {"x": [1, 2], "r": [1, 2]}, copies=1)),
    "weight must be a whole number": lambda c, x: timing.multiply(x, 0.5),
    "divisor must be a whole number": lambda c, x: timing.multiply(x, 1, divisor=0),
    "highest potential": lambda c, x: timing.multiply(x, 2**29),
    "lowest potential": lambda c, x: timing.multiply(x, -(2**29)),
    "need 1 weights": lambda c, x: timing.linear_combination([x], [1, 2]),
    "at least one signal": lambda c, x: timing.add([]),
    "capacity of 7": lambda c, x: timing.guarded_combination([x], [9], capacity=7),
    "not Guarded": lambda c, x: timing.add([timing.guarded_combination([x], [1], 7), x]),
    "not Interval": lambda c, x: rate.add([x]),
    "in another": lambda c, x: timing.add([x, Circuit().input("y", 0, 1)]),
    "already": lambda c, x: c.input("x", 0, 1),
    "top of 'y'": lambda c, x: c.input("y", 3, 2),
    "register of 0 to 7": lambda c, x: timing.Register(c.case_start(), 0, 7).store(x),
    "one size": lambda c, x: multiword.linear_combination([c.words("a", 2, 2), c.words("b", 3, 2)], [1, 1]),
    "at most 62": lambda c, x: multiword.linear_combination([c.words("a", 4, 15)], [255]),
    "fit a window": lambda c, x: rate.add([c.rate("a", 6, 10), c.rate("b", 6, 10)]),
    "same window": lambda c, x: rate.add([c.rate("a", 2, 10), c.rate("b", 2, 20)]),
    "delay must be": lambda c, x: c.connect(x.first, c.neuron("n", 1, 1), 1, delay=0),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_does_not_fit_is_refused_in_one_line(message):
    circuit = Circuit()
    with pytest.raises(CircuitError) as refusal:
        REFUSALS[message](circuit, circuit.input("x", 0, 15))
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


def test_a_netlist_gives_back_its_synapses_as_they_were_made_and_follows_the_circuit():
    circuit = Circuit()
    neuron = circuit.neuron("n", 5, 9, bipolar=True)
    circuit.connect(circuit.trigger("x", 3), neuron, -(2**30) + 1, linear=True, delay=4)
    before = circuit.netlist()
    circuit.connect(Wire(circuit, "n", 9, negative=True).later(2), neuron, 7)
    made = ("x", "n", -(2**30) + 1, True, 4, False), ("n", "n", 7, False, 3, True)
    assert [neuron.name for neuron in before.neurons] == ["x", "n"]
    assert (before.synapses, circuit.netlist().synapses, circuit.netlist().synapses[-1]) == (made[:1], made, made[1])
