"""What a designer sees: the chip's file, the report, the refusals, the thesis's tables and the guide."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from brian2 import MHz
from support import REPOSITORY, run_of

from respike.errors import InputError
from respike.experiments.mesquida2018.processor import ChipError, load_chip, run_on_chip, size_chip
from respike.models.mesquida2018 import Circuit, CircuitError, multiword, rate, timing
from respike.models.mesquida2018.chip.arrays import Arrays
from respike.models.mesquida2018.netlist import Netlist

GUIDE = (REPOSITORY / "docs/guide/size-a-chip.md").read_text(encoding="utf-8")


def table_of(experiment, *overrides):
    run = run_of(f"experiment=mesquida2018_{experiment}", "preset=smoke", *overrides)
    return pd.DataFrame(run.protocol.run(run.settings).arrays)


def relay():
    """A spike passes two neurons."""
    circuit = Circuit()
    wire = circuit.trigger("x", 1)
    for name in "ab":
        circuit.connect(wire, wire := circuit.neuron(name, 1, wire.latest + 1), 1)
    circuit.output("y", wire)
    return circuit


def test_the_report_on_a_relay_equals_a_count_of_its_cycles():
    chip = load_chip(mesh=(1, 3), tick="10us", router_delay="0.5us")  # 40 cycles a tick, and 2 a router
    report = run_on_chip(relay(), {"x": [0, 1]}, chip, placement={"a": 0, "b": 2})
    assert report.period == 5
    assert report.latency == pytest.approx(np.array([85, 125]) / 4e6)
    assert report.duration == pytest.approx([50e-6, 50e-6])
    assert report.energy / 26.4e-12 == pytest.approx([2, 2])
    assert report.clocked_energy / 29e-12 == pytest.approx([600, 600])
    assert report.summary["flit_bits"] == 2 + 9 + 6
    assert report.summary["throughput_mean_bit_s"] == pytest.approx(4 * 17 / 100e-6)
    assert report.summary["throughput_peak_bit_s"] == pytest.approx(2 * 17 / 10e-6)
    assert report.routers.iloc[1].tolist() == pytest.approx([2, 0.2, 1, 0.5e-6])
    assert report.clusters.loc[0].to_dict() == pytest.approx(
        {"neurons": 1, "synapses": 1, "inputs": 1, "targets": 1, "active_cycles_mean": 0.2, "active_cycles_peak": 1}
        | {"idle_cycles_mean": 39.8, "idle_cycles_peak": 40, "activity_percent_mean": 0.5, "activity_percent_peak": 2.5}
        | {"accesses_mean": 0.2, "accesses_peak": 1, "spikes_sent": 2, "spikes_received": 2, "flits_sent": 2}
    )
    assert report.neurons.loc["b"].tolist() == pytest.approx([2, 2, 2, 2, 2, 0.2, 1])
    assert report.dynamic_fifos.empty and report.fifo_sizes.dynamic_fifos.tolist() == [0]


def test_scaling_slows_the_pipeline_and_keeps_the_tick():
    circuit, stimulus = Arrays(8, 8, 4, 1, 2).build(np.random.default_rng(0))
    plain, scaled = (run_on_chip(circuit, stimulus, load_chip(tick="1ms", scaling=on)) for on in (False, True))
    assert scaled.duration == pytest.approx(plain.duration)
    assert plain.clusters.activity_percent_peak[0] < 5 < 80 < scaled.clusters.activity_percent_peak[0] <= 100


def test_the_sized_chip_runs_the_workload_and_a_smaller_one_does_not():
    circuit, stimulus = Arrays(16, 8, 4, 2, 3).build(np.random.default_rng(0))
    report = size_chip(circuit, stimulus, load_chip(neurons=50))
    chip = report.chip
    assert chip.clusters in (3, 4)  # for 128 neurons
    assert run_on_chip(circuit, stimulus, chip).summary == report.summary
    assert report.dynamic_fifos.index.get_level_values("fifo").max() + 1 == chip.dynamic_fifos
    for key in ("weight_bits", "state_bits", "dynamic_fifos"):
        with pytest.raises(ChipError, match=f"neuron .*chip.{key}="):
            run_on_chip(circuit, stimulus, replace(chip, **{key: getattr(chip, key) - 1}))
    for slots, dynamic in report.fifo_sizes.dynamic_fifos.items():
        run_on_chip(
            circuit, stimulus, replace(chip, fifo_slots=slots, dynamic_fifos=dynamic), placement=report.placement
        )


def test_sizing_adds_clusters_for_a_wire_with_too_many_targets():
    circuit = Circuit()
    x = circuit.input("x", 0, 3)
    circuit.output("y", timing.layer([x], [[2]] * 70)[-1])
    with pytest.raises(ChipError, match=r"neuron 'x.' has 7. targets in cluster 0: more than chip.targets=32"):
        run_on_chip(circuit, {"x": 3})
    report = size_chip(circuit, {"x": 3})
    assert report["y"] == 6 and report.chip.clusters in (3, 4)


def test_what_no_mesh_can_take_is_refused_with_its_neuron():
    circuit = Circuit()
    circuit.output("y", timing.add([circuit.input(str(n), 0, 1) for n in range(65)]))
    with pytest.raises(ChipError, match=r"neuron 'add/A' has 130 inputs .* chip.inputs=128"):
        size_chip(circuit, dict.fromkeys(circuit.inputs, 1))

    circuit = Circuit()
    circuit.output("y", rate.subtract(circuit.rate("a", 3, 8), circuit.rate("b", 3, 8), states=1))
    with pytest.raises(ChipError, match=r"neuron 'subtract/sum' .* chip.negative_spikes=true"):
        run_on_chip(circuit, {"a": 1, "b": 2})

    circuit = Circuit()
    circuit.connect(circuit.trigger("x", 0), circuit.neuron("far", 1, 10**9), 1, delay=10**9)
    with pytest.raises(ChipError, match=r"'far' takes the circuit past 1,000,000 dummy neurons"):
        size_chip(circuit, {"x": 0})


def test_a_circuit_that_outlasts_its_period_is_refused():
    circuit = relay()
    circuit.connect(circuit.outputs["y"], circuit.outputs["y"], 1)
    with pytest.raises(CircuitError, match="still active"):
        run_on_chip(circuit, {"x": 0})


def test_a_rate_circuit_that_remembers_is_refused():
    circuit = Circuit()
    circuit.rate("r", 3, 8)
    circuit.output("y", timing.previous(circuit.input("x", 0, 3)))
    with pytest.raises(CircuitError, match="cannot remember"):
        run_on_chip(circuit, {"r": [1, 2], "x": [1, 2]})


def test_a_circuit_of_wires_alone_has_a_report():
    circuit = Circuit()
    circuit.output("y", -circuit.input("x", 0, 3))
    report = size_chip(circuit, {"x": [2]})
    assert report["y"] == -2 and report.energy == 0 and report.neurons.empty
    assert "case_latency_s" in str(report) and report.clusters.activity_percent_peak[0] == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"placement": "best"}, "one of random, annealed, activity, not 'best'"),
        ({"placement": {"a": 0}}, "neuron 'b' needs a cluster from 0 to 0, not None"),
        ({"placement": {"a": 0, "b": 1}}, "neuron 'b' needs a cluster from 0 to 0, not 1"),
        ({"placement": {"a": 0, "b": 0, "bb": 0}}, "'bb', which is no neuron; the nearest is 'b'"),
        ({"chip": {"neurons": 3}}, "must come from load_chip"),
        ({"chip": load_chip(neurons=1)}, "neuron 'b' gives cluster 0 more neurons than chip.neurons=1"),
        ({"seed": -1}, "the seed must be a whole number"),
    ],
)
def test_a_wrong_argument_is_named(arguments, words):
    with pytest.raises(CircuitError, match=words):
        run_on_chip(relay(), {"x": 0}, **arguments)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_changes_only_what_it_names(tmp_path, encoding):
    file = tmp_path / "my chip.yaml"
    file.write_text("mesh: [2, 3]\r\ntick: 5 µs\r\n", encoding=encoding)
    chip = load_chip(file, clock=75 * MHz, neurons=np.int64(64))
    assert chip == load_chip(mesh=(2, 3), tick="5us", clock="75MHz", neurons=64) == load_chip(chip)
    assert chip.synapses == 4096
    assert run_of("experiment=mesquida2018_capacity", f"chip={file}").settings.chip == load_chip(file)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("neurones: 3", "the nearest valid one is 'chip.neurons'"),
        ("clock: 75", "chip.clock must be a quantity in Hz"),
        ("mesh: [0, 3]", r"chip.mesh\[0\] must be at least 1"),
        ("scaling: true", "tick needs a length"),
        ("path_bits: 7", "must be even"),
    ],
)
def test_a_wrong_file_is_named_with_its_key(tmp_path, line, words):
    (tmp_path / "bad.yaml").write_text(line)
    with pytest.raises(InputError, match=f"bad.yaml: .*{words}"):
        load_chip(tmp_path / "bad.yaml")


def test_the_footprints_are_those_of_table_3_4():
    table = table_of("schedulers", "chip.inputs=512", "chip.synapses=8192", "chip.weight_bits=5")
    assert table.total_kb.tolist() == [5120, 232, 434, 184.25]


def test_the_thesiss_memory_is_that_of_64_inputs():
    assert table_of("capacity", "chip.inputs=64").value[0] == pytest.approx(85.56, abs=0.005)


def test_the_scenarios_are_those_of_fig_3_15():
    flits = table_of("scenarios").query("kind == 'flit'")
    assert flits.scenario.tolist() == [1, 2, 3, 1, 2, 1]
    assert flits.error.tolist() == [0, 0, -2, 0, 0, 0]


def test_the_counted_macs_are_right_and_follow_the_formula_of_one_interval():
    table = table_of("macs").set_index("code")
    assert (table.largest_error["words"] == 0).all() and (table.largest_error["one interval"] < 1).all()
    assert (table.events_per_mac["one interval"] == (7 * 8 + 2 + 2 * 8) / 8).all()  # a dummy relays each line


def test_an_operator_has_the_connections_of_table_3_1_but_for_its_recall_and_its_stop():
    table = table_of("connectivity", "readers=2").set_index("role")
    k, o = 8, 2
    printed = {"First": [1, k], "Last": [1, 2 * k], "Acc1": [2 * k, 2], "Acc2": [2, o], "Synchronization": [k, 5]}
    printed |= {"Recall": [1, 2 * o], "Carry": [2, 1], "Transfer": [2, o]}
    extra = table[["input_connections", "output_connections"]] - np.array([printed[role] for role in table.index])
    assert extra.stack()[lambda count: count != 0].to_dict() == {
        ("Acc1", "input_connections"): 2,
        ("Transfer", "output_connections"): 1,
    }
    assert table.input_activity["Transfer"] == table.input_activity["Carry"]  # as in Table 3.2


def two_words(weights):
    circuit = Circuit()
    values = [circuit.words(str(number), 4, 1) for number in range(len(weights))]
    circuit.output("y", multiword.linear_combination(values, weights))
    return circuit


def test_acc2_hears_the_recall_and_a_carry_for_every_16_of_the_sum():
    values, weights = np.random.default_rng(0).integers(16, size=(3, 20)), [9, 1, 5]
    neurons = size_chip(two_words(weights), dict(zip("012", values, strict=True))).neurons
    assert len(neurons) == 6
    assert neurons.events["linear_combination/P"] == np.sum(weights @ values // 16 + 1)


def test_acc1_never_comes_to_rest_without_its_connection_from_transfer(monkeypatch):
    circuit = two_words([3, 2])
    netlist = circuit.netlist()
    kept = tuple(s for s in netlist.synapses if not (s.source.endswith("T0") and s.target.endswith("A0")))
    monkeypatch.setattr(circuit, "netlist", lambda: Netlist(netlist.neurons, kept, netlist.channels))
    whole = size_chip(two_words([3, 2]), {"0": [7, 7], "1": [9, 9]})
    assert whole["y"].tolist() == [39, 39]
    with pytest.raises(CircuitError, match=r"still active|has no result"):
        size_chip(circuit, {"0": [7, 7], "1": [9, 9]})["y"]


@pytest.mark.parametrize("zeros", [0, 3])
def test_synchronised_inputs_need_a_slot_each_and_a_zero_needs_two(zeros):
    circuit = Circuit()
    circuit.output("y", timing.add([circuit.input(str(number), 0, 15) for number in range(8)]))
    values = [0] * zeros + [*range(1, 9 - zeros)]  # all start in one tick
    assert size_chip(circuit, dict(zip(circuit.inputs, values, strict=True))).neurons.slots_peak["add/A"] == 8 + zeros


def test_an_experiment_refuses_a_chip_that_is_too_small_in_one_line():
    with pytest.raises(InputError, match=r"neuron .* fits no cluster of 9: chip.neurons=4 bars 9"):
        table_of("traffic", "chip.neurons=4")


def test_the_guides_examples_print_what_the_guide_says(capsys):
    code = "\n".join(re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^ *print\(.*\)  # (.*)$", code, re.MULTILINE)


def test_the_guide_explains_every_key_and_column():
    report = run_on_chip(relay(), {"x": 0})
    tables = report.clusters, report.routers, report.neurons, report.dynamic_fifos, report.fifo_sizes
    names = {*vars(report.chip), *report.summary, *(column for table in tables for column in table)}
    assert {re.sub("_mean|_peak", "_*", name) for name in names} <= set(re.findall(r"`([\w*]+)`", GUIDE))
