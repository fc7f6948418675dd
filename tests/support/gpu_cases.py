"""Small networks for the tests of the GPU engines. A case has no random numbers, so every engine must agree on it."""

import gc
import os

import numpy as np
import pytest
from brian2 import (
    EventMonitor,
    Network,
    NeuronGroup,
    SpikeGeneratorGroup,
    SpikeMonitor,
    StateMonitor,
    Synapses,
    TimedArray,
    ms,
    mV,
)

from respike.engines import Stream
from respike.engines.gpu.environments import ENVIRONMENTS
from respike.engines.stream import Table
from respike.models import synapse
from respike.models.camisa2022 import bench, chip
from respike.models.camisa2022 import network as classifier
from respike.models.camisa2022.competition import competition
from respike.models.convolution import Geometry
from respike.models.lewden2019 import network as lewden
from respike.models.mesquida2018 import network as netlists
from respike.models.mesquida2018 import player
from respike.models.mesquida2018.netlist import Netlist, Neuron, Synapse
from respike.models.payvand2020 import circuit as learning_circuit
from respike.models.payvand2020 import network as payvand
from respike.models.querlioz2013 import network as querlioz
from respike.models.querlioz2013 import values as querlioz_values
from support import require, settings_of


def learning(milliseconds=400):
    """Querlioz's network, with STDP, read disturb, homeostasis and dispersed devices."""
    settings = settings_of(
        "experiment=querlioz2013",
        *("model.outputs=5", "model.gain=0.3", "model.read_disturb=0.1", "memristor.dispersion.alpha_p=0.5"),
        *("model.coding.scheme=in_phase", "model.coding.presentation=80ms", "model.coding.max_rate=47Hz"),
        *("model.homeostasis.period=2", "model.homeostasis.rate=0.01"),
    )
    model, rng = settings.model, np.random.default_rng(1)
    images = rng.integers(256, size=(3, 20), dtype=np.uint8)
    values = querlioz_values.coding_values(model, images.mean()) | querlioz_values.output_values(model, rng)
    values |= querlioz_values.crossbar_values(model, settings.memristor, 20 * 5, rng) | {"outputs.recording": True}
    structure = querlioz.Layout.of(model, settings.memristor, 20), Stream("image", 20, np.uint8, 80 * ms)
    run = {"duration": milliseconds * ms, "values": values, "streams": {"image": images}}
    return querlioz.network, structure, run, "answers.i"


def circuit(milliseconds=150):
    """A random netlist of Mesquida's neurons, with signed spikes, parallel synapses and delays of up to 70 ticks."""
    rng = np.random.default_rng(2)
    inputs = [Neuron(f"n{k}", 1, 0, False, False) for k in range(3)]
    others = [Neuron(f"n{k}", 4 + k, k % 3, k % 2 == 0, k % 3 == 0) for k in range(3, 9)]
    draws = rng.integers([0, 3, -4, 0, 1], [9, 9, 7, 5, 71], (60, 5)).tolist()
    synapses = [Synapse(f"n{a}", f"n{b}", w, kind == 0, d, a in (3, 6) and w % 2 == 0) for a, b, w, kind, d in draws]
    structure = Netlist((*inputs, *others), tuple(synapses), 3), 2, Stream("stimulus", 6, np.uint8, 1 * ms), True
    run = {"duration": milliseconds * ms, "streams": {"stimulus": rng.random((50, 6)) < 0.2}}
    return netlists.wiring, structure, run, "negative_spikes.i"


def floating_gates(milliseconds=25):
    """Camisa's neurons, with a synapse between each pair."""
    model = settings_of("experiment=camisa2022_pairing").model
    values = chip.neuron_values(model, "pre", True) | chip.neuron_values(model, "post")
    values |= chip.gate_values(model, "gates") | {"gates.W": model.gate.W_half}
    values |= {"pre.first": 5 * ms, "pre.again": 20 * ms, "post.first": [2, 6, 9] * ms}
    return bench.pairs, (3,), {"duration": milliseconds * ms, "values": values}, "post_spikes.i"


def error_triggered(milliseconds=30):
    """A convolutional layer of Payvand's network, which links each synapse to the device of its weight."""
    rng, layer = np.random.default_rng(3), Geometry((4, 4, 1), 2, kernel=3)
    structure = (
        (layer,),
        3,
        Stream("spikes", 16, np.uint8, 1 * ms),
        payvand.Rule("rectified", synapse.Synapse("linear")),
    )
    values = {"devices1.G": rng.random(18), "classifier1.J": rng.normal(size=96), "feedback1.H": rng.normal(size=96)}
    values |= {f"rows1.{name}": 0.5 for name in ("alpha", "beta", "scale")}
    values |= {"devices1.alpha_p": 0.1, "devices1.alpha_m": 0.2, "devices1.G_max": 1, "neurons1.G_ref": 0.5}
    values |= {"neurons1.gain": 1, "neurons1.eta": 0.01, "neurons1.u_minus": -1, "neurons1.u_plus": 1}
    values |= {"controller1.theta": 0.5, "controller1.target": 5, "controller1.tau_theta": 50 * ms}
    run = {"duration": milliseconds * ms, "values": values, "streams": {"spikes": rng.random((30, 16)) < 0.3}}
    return payvand.wiring, structure, run, "neurons1.writes"


def _textbook(table):
    cells = NeuronGroup(
        8,
        """dv/dt = (drive + g - v) / (5 * ms) : volt (unless refractory)
        g : volt
        drive = gain * (8 + i) * mV + ramp(t) : volt
        gain : 1 (shared)
        code : integer""",
        threshold="v > 10 * mV",
        reset="odd = i % 2 == 1; v = 0 * mV; code = table(code + int(odd and code < 4))",
        refractory=3 * ms,
        events={"half": "v > 5 * mV and v < 7 * mV"},
        method="rk2",
        namespace={"table": table, "ramp": TimedArray([0, 3, -2, 1] * mV, 7 * ms, name="ramp")},
        dt=1 * ms,
        name="cells",
    )
    cells.run_regularly("gain = 2 + int(t / (10 * ms)) % 3", dt=5 * ms, name="turn")
    cells[2:5].run_regularly("v -= i * 0.1 * mV", when="end", name="drain")
    options = {"namespace": {}, "clock": cells.clock}
    plastic = Synapses(
        cells[1:6],
        cells[3:],
        "w : volt\ndtag/dt = -tag / (4 * ms) : 1 (event-driven)",
        on_pre="v_post += w; tag += 1",
        on_post="w = clip(w + (tag - 0.1 * j) * mV, 0 * mV, 3 * mV)",
        method="exact",
        name="plastic",
        **options,
    )
    plastic.connect(i=[4, 0, 2, 0, 3, 3], j=[0, 1, 4, 1, 2, 0])
    plastic.w, plastic.delay, plastic.post.delay = "(1 + i) * 0.3 * mV", "j * ms", 2 * ms
    gaps = Synapses(cells, cells[:3], "g_post = 0.05 * (v_pre - v_post) : volt (summed)", name="gaps", **options)
    gaps.connect("i > j")
    source = SpikeGeneratorGroup(3, [2, 0, 2, 2], [9, 4, 0, 30] * ms, clock=cells.clock, name="source")
    kicks = Synapses(source, cells, on_pre="v_post += 4 * mV", name="kicks", **options)
    kicks.connect("j % 3 == i")
    unused = Synapses(cells, cells, on_pre="v_post += 1 * mV", name="unused", **options)
    unused.connect("i > 100")
    return Network(
        *(cells, plastic, gaps, source, kicks, unused),
        SpikeMonitor(cells[2:7], ["v", "code"], name="spikes"),
        EventMonitor(cells, "half", record=False, name="halves"),
        StateMonitor(cells[1:], ["v", "drive"], record=[4, 0], when="after_synapses", dt=3 * ms, name="slow"),
        StateMonitor(plastic, "w", record=[0, 5], dt=1 * ms, name="weights"),
    )


def textbook(milliseconds=50):
    """More of Brian2: refractoriness, slices, unordered synapses, event-driven traces, given input, slow monitors."""
    run = {"duration": milliseconds * ms, "streams": {"table": np.array([[2], [3], [1], [0], [2]])}}
    return _textbook, (Table("table"),), run, "spikes.i"


CASES = [learning, circuit, floating_gates, textbook]


def run(engine, case, *arguments):
    wiring, structure, inputs, events = case(*arguments)
    state = engine.build(wiring, *structure).run(**inputs)
    assert len(set(state[events])) > 1, "the case is too quiet to show anything"
    return state


def assert_same(state, reference):
    assert state.keys() == reference.keys()
    for name, expected in reference.items():
        assert (state[name].dtype, state[name].shape) == (expected.dtype, expected.shape), name
        if expected.dtype.kind == "f":
            scale = np.abs(expected[np.isfinite(expected)]).max(initial=0)
            np.testing.assert_allclose(state[name], expected, rtol=1e-9, atol=1e-12 * scale, err_msg=name)
        else:
            np.testing.assert_array_equal(state[name], expected, err_msg=name)


@pytest.fixture(autouse=True)
def quick_collection():
    """Brian2 collects garbage before each run, which would take most of these tests' time."""
    gc.freeze()
    yield
    gc.unfreeze()


def environment(engine):
    """Only CI, and whoever asks for it, lets a test install from the package index."""
    wanted = ENVIRONMENTS[engine]
    if os.environ.get("CI") or os.environ.get("RESPIKE_TEST_INSTALL"):
        wanted.create()
    require(wanted.exists, f"needs {wanted.title}, which RESPIKE_TEST_INSTALL=1 installs")


def _wired(case):
    wiring, structure, *_ = case()
    return wiring, *structure


# A small instance of each model, as the arguments of `Engine.build`.
MODELS = {
    "Querlioz, network with learning": lambda: _wired(learning),
    "Lewden, network with learning": lambda: (
        lewden.network,
        lewden.Layout(6, 3, synapse.Synapse("linear"), 2),
        Stream("event_rows", 3, np.int32, lewden.STEP),
        Stream("span", 2, np.int64, lewden.STEP),
    ),
    "Payvand, network with learning": lambda: _wired(error_triggered),
    "Payvand, learning circuit": lambda: (learning_circuit.wiring, 1e-4, Stream("inputs", 1, np.uint8, 0.1 * ms)),
    "Camisa, neurons and floating gates": lambda: _wired(floating_gates),
    "Camisa, competing neurons": lambda: (competition, 3, 2, Stream("onset", 3, np.float64, 1 * ms)),
    "Camisa, classifier": lambda: (
        classifier.network,
        classifier.Layout(4, 2, 3, 2, 0.02),
        Stream("sample", 3, np.uint8, 20 * ms),
    ),
    "Mesquida, precise-timing circuits": lambda: _wired(circuit),
    "Mesquida, large circuits": lambda: (player.wiring, 4, 2, Table("schedule"), ((0, 1, 2), (2, 3, 3))),
}
