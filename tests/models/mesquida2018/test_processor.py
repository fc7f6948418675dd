"""The processor model against Brian2, against registers stepped one cycle at a time, and against closed forms."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from respike.experiments.mesquida2018 import simulate
from respike.experiments.mesquida2018.processor import ChipError, load_chip, run_on_chip, size_chip
from respike.experiments.mesquida2018.processor.chips import ample
from respike.experiments.mesquida2018.processor.design import Job
from respike.experiments.mesquida2018.simulation import stimulate
from respike.models.mesquida2018 import Circuit, filters, multiword, rate, recurrence, timing
from respike.models.mesquida2018.chip import placement
from respike.models.mesquida2018.chip.arrays import Arrays
from respike.models.mesquida2018.chip.mapping import SENSOR, load, with_dummies
from respike.models.mesquida2018.chip.mesh import Flit, Mesh, hops
from respike.models.mesquida2018.chip.processor import Processor
from respike.models.mesquida2018.coding import Stimulus
from respike.models.mesquida2018.netlist import Netlist, Neuron, Synapse

INSPIRE = load_chip()
SMALL = load_chip(neurons=16, targets=64)
METHODS = ["random", "annealed", "activity"]


def spikes_of(record, netlist):
    """Without those of dummy neurons, which come after the circuit's own."""
    own = record.channel < 2 * len(netlist.neurons)
    return sorted(zip(record.case[own].tolist(), record.tick[own].tolist(), record.channel[own].tolist(), strict=True))


def timing_operators(circuit, rng):
    a, b, c = (circuit.input(name, -3, 7) for name in "abc")
    line, series, go = circuit.train("line", 7), circuit.train("series", 5, count=3), circuit.trigger("go", 20)
    timing.add([a, timing.split(line), timing.average(series)])
    timing.subtract(timing.multiply(a, -3, 2), timing.memory(b, go))
    timing.linear_combination([a, b, c], [3, -2, 1], divisor=4, bias=2)
    timing.naive_linear_combination([a, b], [2, -1])
    timing.layer([a, b], [[1, 2], [-1, 1]])
    timing.synchronise([timing.maximum([a, b]), timing.minimum([b, c]), timing.rectify(c)], on="first")
    timing.coincidence(a.first, b.first)
    circuit.output("guarded", timing.guarded_combination([a, b], [2, 1], capacity=7))
    filters.dft([a, b, c], bits=2)
    words = [circuit.words(name, bits=2, count=2, signed=True) for name in "uv"]
    circuit.output("y", multiword.linear_combination(words, [7, -5]))
    values = {name: rng.integers(-3, 8, 4) for name in "abcuv"}
    return values | {"line": rng.integers(0, 8, 4), "series": rng.integers(0, 6, (4, 3)), "go": rng.integers(0, 21, 4)}


def remembering_operators(circuit, rng):
    x = circuit.input("x", 0, 7)
    circuit.output("y", timing.add([filters.fir(x, [1, 2, 1], 4), filters.iir(x, [1], [2, -1]), timing.previous(x)]))
    recurrence.layer([x], [[2], [-1]], [[1, -1], [1, 1]], divisor=2, high=7)
    return {"x": rng.integers(0, 8, 6)}


def rate_operators(circuit, rng):
    a, b = (circuit.rate(name, 15, window=40) for name in "ab")
    rate.add(rate.split(a))
    rate.multiply(a, 5)
    rate.subtract(a, b, states=2)
    rate.naive_linear_combination([a, b], [3, -2], states=1)
    circuit.output("y", rate.linear_combination([a, b], [3, -7], states=2))
    return {"a": [15, 1, 7, 9], "b": [3, 15, 7, 0]}


LIBRARY = [timing_operators, remembering_operators, rate_operators]


@pytest.fixture(scope="module", params=LIBRARY)
def reference(request):
    circuit = Circuit()
    inputs = request.param(circuit, np.random.default_rng(0))
    return circuit, inputs, simulate(circuit, inputs)


def test_the_circuits_above_hold_every_operator():
    blocks = set()
    for build in LIBRARY:
        build(circuit := Circuit(), np.random.default_rng(0))
        blocks |= {name.partition("#")[0] for neuron in circuit.netlist().neurons for name in neuron.name.split("/")}
    modules = timing, rate, multiword, filters, recurrence
    assert blocks >= {name for module in modules for name, item in vars(module).items() if hasattr(item, "__wrapped__")}


@pytest.mark.parametrize(
    ("chip", "method"),
    [
        (replace(INSPIRE, targets=64), "annealed"),
        *((SMALL, method) for method in METHODS),
        (load_chip(SMALL, delay=1, router_delay="2us"), "random"),
        (load_chip(SMALL, tick="20us", scaling=True, router_delay="1us"), "random"),
    ],
)
def test_every_operator_spikes_as_in_brian2(reference, chip, method):
    circuit, inputs, expected = reference
    report = size_chip(circuit, inputs, chip, placement=method)
    assert (report.chip.clusters == 1) == (chip.neurons == 512)
    assert spikes_of(report.record, expected.netlist) == spikes_of(expected.record, expected.netlist)
    np.testing.assert_array_equal(report["y"], expected["y"])
    if chip.delay == 2:
        np.testing.assert_array_equal(report.events, expected.events)
        np.testing.assert_array_equal(report.spikes, expected.spikes)


def random_circuit(seed, size=30, ticks=80):
    """Recurrent, with both resets, negative outputs, double links, loops and long delays. It never comes to rest."""
    rng, circuit = np.random.default_rng(seed), Circuit()
    channels = [circuit.trigger(f"x{n}", ticks) for n in range(4)]
    neurons, wires = [], list(channels)
    for n in range(size):
        threshold, bipolar = rng.integers(1, 12), rng.random() < 0.3
        charge = rng.integers(-2 * threshold, threshold)
        neurons.append(circuit.neuron(f"n{n}", threshold, ticks, charge, rng.random() < 0.5, bipolar))
        wires += [neurons[-1], replace(neurons[-1], negative=True)][: 1 + bipolar]
    for _ in range(5 * size):
        source, target, linear = wires[rng.integers(len(wires))], neurons[rng.integers(size)], rng.random() < 0.2
        circuit.connect(
            source, target, rng.integers(-2, 2) if linear else rng.integers(-7, 9), linear, rng.integers(1, 6)
        )
    moments = [np.flatnonzero(rng.random(ticks) < 0.2) for _ in channels]
    return circuit, Stimulus(1, {wire: (0 * at, at) for wire, at in zip(channels, moments, strict=True)})


@pytest.mark.parametrize("seed", range(6))
def test_random_circuits_spike_as_in_brian2(seed):
    circuit, stimulus = random_circuit(seed)
    expected = stimulate(circuit, stimulus)
    wanted = [(tick, wire) for _, tick, wire in spikes_of(expected.record, expected.netlist) if wire >= 8]
    assert len(wanted) > 100 and any(wire % 2 for _, wire in wanted)
    late = 0
    for changes in (
        {"delay": 5},
        {"delay": 1, "mesh": (2, 3), "router_delay": "3us"},
        {"delay": 2, "mesh": (4, 1), "tick": "40us", "scaling": True, "router_delay": "2us"},
        {"delay": 3, "mesh": (3, 3), "tick": "1ms", "rendezvous": False},
    ):
        chip = ample(load_chip(**changes))
        job = Job(circuit, stimulus, chip.delay)
        processor = job.run(chip, job.place(chip, "random", seed))
        own = [(spike.tick, spike.wire) for spike in processor.spikes if spike.wire < 2 * len(expected.netlist.neurons)]
        assert sorted(own) == wanted and not processor.mistimed
        late += processor.lags[1]
    assert late  # or the tick parity had nothing to do


def test_a_tick_that_is_too_short_loses_time_only_without_the_rendezvous():
    circuit, stimulus = Arrays(16, 8, 4, 1, 2).build(np.random.default_rng(0))
    hurried = load_chip(mesh=(2, 2), tick="2us")
    report = run_on_chip(circuit, stimulus, hurried, placement="random")
    assert set(report.processor.lags) <= {0, 1}
    assert list(report["y0"]) == list(run_on_chip(circuit, stimulus)["y0"])
    with pytest.raises(ChipError, match=r"spike of neuron .* lost its time.*chip.rendezvous=true"):
        run_on_chip(circuit, stimulus, replace(hurried, rendezvous=False), placement="random")


def fan(stimuli, chip, traced=False):
    """One spike of the sensor sends each (target, weight) to a cluster of eight neurons with a threshold of 10."""
    neurons = (Neuron("x", 1), *(Neuron(str(n), 10) for n in range(8)))
    synapses = tuple(Synapse("x", str(target), weight) for target, weight in stimuli)
    processor = Processor(Netlist(neurons, synapses, 1), chip, [SENSOR] + [0] * 8, traced)
    processor.run({0: [0]}, ticks=2)
    return processor


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(-3, 3)), min_size=1, max_size=32))
def test_the_pipeline_keeps_the_time_of_four_registers(stimuli):
    fifos = [[weight for target, weight in stimuli if target == n] for n in range(8)]
    cycle = 1 + (1 + len(stimuli)) + 1  # rotation, the address and the synapses, and the next rotation
    stages, total, writes = [None] * 4, 0, []
    while any(fifos) or any(stages[:3]):
        target = max((n for n in range(8) if fifos[n]), default=None)
        stages, cycle = [None if target is None else (target, fifos[target].pop(0)), *stages[:3]], cycle + 1
        if stages[3]:
            total += stages[3][1]
            if stages[2] is None or stages[2][0] != stages[3][0]:
                writes.append((cycle, stages[3][0], int(total >= 10), total * (total < 10)))
                total = 0
    processor = fan(stimuli, INSPIRE, traced=True)
    trace = processor.clusters[0].trace
    assert [(row.done, row.target, row.spike, row.potential) for row in trace if row.writes] == writes
    assert [spike.time for spike in processor.spikes] == [cycle for cycle, _, spike, _ in writes if spike]
    assert processor.domains[0].starts[-1] == (2, cycle)


@given(st.lists(st.integers(0, 7), min_size=1, max_size=32), *[st.integers(1, 4)] * 2, st.integers(0, 5))
def test_a_fifo_is_full_exactly_when_the_dynamic_ones_run_out(targets, slots, extra, dynamic):
    chip = replace(INSPIRE, fifo_slots=slots, dynamic_slots=extra, dynamic_fifos=dynamic)
    excess = [max(count - slots, 0) for count in Counter(targets).values()]
    if sum(-(-count // extra) for count in excess) > dynamic:
        with pytest.raises(
            ChipError, match=rf"FIFO of neuron '\d' is full.*fifo_slots={slots}.*dynamic_fifos={dynamic}"
        ):
            fan([(target, 1) for target in targets], chip)
    else:
        (cluster,) = fan([(target, 1) for target in targets], chip).clusters
        assert cluster.work[0].stimuli == len(targets)
        assert sum(filled for _, filled in cluster.scheduler.dynamic_use) == sum(excess)


@pytest.mark.parametrize(("weights", "fits"), [([31] * 4 + [3], True), ([31] * 4 + [4], False), ([-32] * 4, True)])
def test_the_state_holds_exactly_its_bits(weights, fits):
    if fits:
        fan([(3, weight) for weight in weights], INSPIRE)
    else:
        with pytest.raises(ChipError, match=r"potential of neuron '3' overflows in tick 1: 128 .*chip.state_bits=8"):
            fan([(3, weight) for weight in weights], INSPIRE)


def test_a_linear_level_overflows_even_if_the_potential_does_not():
    synapses = (*[Synapse("x", "n", -30, linear=True)] * 5, *[Synapse("x", "n", 30)] * 5)
    processor = Processor(Netlist((Neuron("x", 1), Neuron("n", 5)), synapses, 1), INSPIRE, [SENSOR, 0])
    with pytest.raises(ChipError, match="linear level of neuron 'n' overflows in tick 1: -150"):
        processor.run({0: [0]}, ticks=2)


@given(st.integers(1, 5), st.integers(2, 5), st.integers(0, 3), st.data())
def test_a_path_leads_to_its_target_and_back_to_its_origin(rows, columns, spare, data):
    chip = replace(INSPIRE, mesh=(rows, columns), path_bits=2 * (rows + columns - 1 + spare))
    origin, target = data.draw(st.lists(st.integers(0, chip.clusters - 1), min_size=2, max_size=2, unique=True))
    mesh, time = Mesh(chip), 0
    flit = Flit(0, 0, mesh.path(origin, target), origin, 0, 0)
    while not flit.delivered:
        assert flit.path < 2**chip.path_bits
        time = mesh.forward(flit, time)
    assert (flit.router, mesh.origin(flit)) == (target, origin)
    assert time == pytest.approx((hops(chip)[origin, target] + 1) * 3e-9 * 4e6)


def test_flits_queue_for_one_output_of_a_router_and_not_for_two():
    mesh = Mesh(load_chip(mesh=(1, 3), router_delay="1us"))
    leaving = [mesh.forward(Flit(0, 0, mesh.path(1, target), 1, 0, 0), 0) for target in (0, 0, 2)]
    assert leaving == pytest.approx([4, 8, 4])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "tight", [{"neurons": 6}, {"synapses": 28}, {"inputs": 18}, {"targets": 3}, {"path_bits": 6, "neurons": 20}]
)
def test_a_placement_keeps_within_a_limit_that_binds(method, tight):
    circuit, _ = random_circuit(1)
    chip = ample(load_chip(mesh=(3, 3), delay=5, **tight))
    netlist, rng = circuit.netlist(), np.random.default_rng(0)
    floor = placement.Floor(netlist, chip)
    match method:
        case "random":
            homes = placement.at_random(floor, rng)
        case "annealed":
            homes = placement.annealed(floor, rng)
        case _:
            homes = placement.by_activity(floor, rng.random(len(netlist.neurons)))
    load(netlist, chip, homes.tolist())  # counts for itself, and refuses what is over
    with pytest.raises(ChipError, match=f"neuron '.*chip.{next(iter(tight))}="):
        load(netlist, chip, [SENSOR] * 4 + [0, 8] * 15)


def test_annealing_finds_the_groups_that_the_order_of_the_netlist_hides():
    rng, names = np.random.default_rng(0), [str(n) for n in range(48)]
    groups = rng.permutation(names).reshape(4, 12)
    synapses = tuple(Synapse(a, b, 1) for group in groups for a in group for b in rng.choice(group, 3))
    netlist, chip = Netlist(tuple(Neuron(name, 1) for name in names), synapses, 0), load_chip(mesh=(2, 2), neurons=16)

    def flits(homes):
        return sum(len(targets) for cluster in load(netlist, chip, homes) for targets in cluster.listeners.values())

    start = flits(placement.packed(placement.Floor(netlist, chip)))
    assert flits(placement.annealed(placement.Floor(netlist, chip), rng)) < start / 2


def test_dummies_relay_a_long_delay_and_are_shared():
    synapses = tuple(Synapse("x", "n", 1, delay=delay) for delay in (2, 3, 4, 7))
    relayed = with_dummies(Netlist((Neuron("x", 1), Neuron("n", 1)), synapses, 1), longest=2)
    assert len(relayed.neurons) == 2 + 3 and max(synapse.delay for synapse in relayed.synapses) == 2
    processor = Processor(relayed, INSPIRE, [SENSOR, 0, 0, 0, 0])
    processor.run({0: [0]}, ticks=10)
    assert [spike.tick for spike in processor.spikes if spike.wire == 2] == [2, 3, 4, 7]


def test_idle_ticks_are_not_visited_but_take_their_time():
    netlist = Netlist((Neuron("x", 1), Neuron("n", 1)), (Synapse("x", "n", 1),), 1)
    processor = Processor(netlist, load_chip(tick="10us"), [SENSOR, 0])
    processor.run({5: [0], 10**12: [0]}, ticks=2 * 10**12)
    assert [(spike.tick, spike.time) for spike in processor.spikes] == [(n, 40 * n + 5) for n in (6, 10**12 + 1)]
    assert len(processor.domains[0].starts) < 12
