"""An edit of the neuron reaches every engine, and stops the processor, which has arithmetic of its own."""

import numpy as np
import pytest
from support import run_of
from support.edited import edited

from respike.errors import InputError
from respike.experiments.mesquida2018.playback import play
from respike.experiments.mesquida2018.processor import ChipError, run_on_chip
from respike.experiments.mesquida2018.simulation import stimulate
from respike.models.mesquida2018 import Circuit, equations, timing
from respike.models.mesquida2018.coding import Stimulus

TICKS = 300
EDITS = {
    "the leak of Eq. 2.11": ('"V += L"', '"V += L - V // 8"'),
    "a floor at 0": ('"V += L"', '"V = int(clip(V + L, 0, inf))"'),
    "the strict threshold of Eq. 2.12": ('"V >= V_th"', '"V > V_th"'),
    "a membrane of 11 bits": ('"V += L"', '"V = int(clip(V + L, -1024, 1023))"'),
    "a level that outlasts the reset": ("(V - V_th); L = subtracts * L", "(V - V_th)"),
    "a negative reset to 0": ("subtracts * (V + V_th)", "0"),
}


def random_circuit():
    """With long silences, in which the fast engine skips neurons that it takes to be at rest."""
    circuit, rng = Circuit(), np.random.default_rng(0)
    inputs = [circuit.trigger(f"x{k}", TICKS) for k in range(4)]
    neurons = [circuit.neuron(f"n{k}", rng.integers(10, 40), TICKS, subtracts=k % 2 == 0) for k in range(12)]
    for _ in range(100):
        linear = rng.random() < 0.1
        weight = rng.integers(-1, 2) if linear else rng.integers(-12, 16)
        circuit.connect([*inputs, *neurons][rng.integers(16)], neurons[rng.integers(12)], weight, linear, 2)
    awake = np.arange(TICKS) % 100 < 40
    return circuit, neurons, Stimulus(1, {wire: np.nonzero((rng.random((1, TICKS)) < 0.2) & awake) for wire in inputs})


@pytest.mark.parametrize("name", list(EDITS)[:2])
def test_an_edit_changes_the_spikes_alike_on_the_fast_engine_and_on_stock_brian2(name):
    circuit, neurons, stimulus = random_circuit()

    def trains(result):
        return [result.record.on(wire)[1].tolist() for wire in neurons]

    before = trains(stimulate(circuit, stimulus))
    with edited(equations, *EDITS[name]):
        stock = trains(stimulate(circuit, stimulus))
        fast = trains(play(circuit, stimulus, period=circuit.period, watch=neurons))
    assert fast == stock != before
    assert sum(map(len, stock)) > 50


@pytest.mark.parametrize("name", EDITS)
def test_the_processor_notices_an_edit_that_its_computation_unit_lacks(name):
    circuit = Circuit()
    circuit.output("y", timing.multiply(circuit.input("x", 0, 7), 3))
    with edited(equations, *EDITS[name]), pytest.raises(ChipError, match=r"disagree.*Cluster\._update"):
        run_on_chip(circuit, {"x": [5]})


def test_an_edit_that_changes_no_behaviour_stops_nothing():
    circuit = Circuit()
    circuit.output("y", timing.multiply(circuit.input("x", 0, 7), 3))
    with edited(equations, '"V += L"', '"V = L + V"'):
        assert run_on_chip(circuit, {"x": [5]})["y"].tolist() == [15]


@pytest.mark.parametrize("experiment", ["pipeline", "scenarios", "capacity", "traffic"])
def test_a_protocol_on_the_processor_stops_in_one_line(experiment):
    run = run_of(f"experiment=mesquida2018_{experiment}", "preset=smoke")
    with edited(equations, *EDITS["a floor at 0"]), pytest.raises(InputError, match="computation unit disagree"):
        run.protocol.run(run.settings)
