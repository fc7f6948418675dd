"""NIR files, simulated by Norse and compared with stock Brian2."""

import dataclasses
import importlib.util
import re
import sys

import numpy as np
import pytest
from brian2 import Network, NetworkOperation, NeuronGroup, SpikeMonitor, Synapses, ms, second
from support import REPOSITORY, require, run_of

from respike.commands import export
from respike.engines import Engine, Stream
from respike.errors import InputError
from respike.export import Trained, stored
from respike.models.convolution import Geometry
from respike.models.payvand2020 import network as payvand
from respike.outcome import Outcome
from respike.store import StoredRun

pytestmark = pytest.mark.filterwarnings("ignore:nirtorch.load is being deprecated", "ignore:`torch.jit.script` is")


@pytest.fixture(autouse=True)
def nir(tmp_path, monkeypatch):
    require(importlib.util.find_spec("nir"), "needs the extra [nir]")
    monkeypatch.chdir(tmp_path)
    return importlib.import_module("nir")


def graph(trained):
    return importlib.import_module("respike.export.graph").graph(trained)


def in_norse(nodes, inputs, only_norse=False):
    """The output in each step. Norse has a cell for LI but does not import it, and lacks Delay, Scale and Threshold."""
    require(importlib.util.find_spec("norse"), "needs Norse; see docs/guide/export.md")
    import nir
    import nirtorch
    import torch
    from norse.torch import LIBoxCell, LIBoxParameters, from_nir
    from norse.torch.utils.import_nir import _import_norse_module

    dt = float(nodes.metadata["dt"])

    class Plain(torch.nn.Module):
        def __init__(self, node):
            super().__init__()
            self.node, self.past = node, []

        def forward(self, x):
            if isinstance(self.node, nir.Delay):
                self.past = [*(self.past or [0 * x] * round(self.node.delay[0] / dt)), x]
                return self.past.pop(0)
            if isinstance(self.node, nir.Scale):
                return x * torch.tensor(self.node.scale)
            return (x > torch.tensor(self.node.threshold)).float()

    def module(node):
        if isinstance(node, nir.LI):
            return LIBoxCell(LIBoxParameters(1 / torch.tensor(node.tau), torch.tensor(node.v_leak)), dt=dt)
        is_plain = isinstance(node, nir.Delay | nir.Scale | nir.Threshold)
        return Plain(node) if is_plain else _import_norse_module(node, dt=dt)

    model, state, outputs = from_nir(nodes, dt=dt) if only_norse else nirtorch.load(nodes, module), None, []
    with torch.no_grad():
        for row in torch.tensor(inputs, dtype=torch.float32):
            output, state = model(row, state)
            outputs.append(output.numpy())
    return np.array(outputs)


def watched(wiring, groups, *structure):
    network = wiring(*structure)
    network.add(SpikeMonitor(network[group], name=f"watch_{group}") for group in groups)
    return network


def in_brian2(trained, groups, steps, dt, streams):
    """The spikes of the groups, as steps x neurons, and the final state."""
    simulation = Engine("brian2", "numpy").build(watched, trained.wiring, groups, *trained.structure)
    state = simulation.run(steps * dt * second, values=trained.values, streams=streams)
    rasters = [np.zeros((steps, len(state[f"watch_{group}.count"]))) for group in groups]
    for group, raster in zip(groups, rasters, strict=True):
        raster[np.rint(state[f"watch_{group}.t"] / dt).astype(int), state[f"watch_{group}.i"]] = 1
    return rasters, state


def finished(*overrides):
    (run := run_of(*overrides, "preset=smoke")).compute()
    return StoredRun(run.id)


def test_norse_gives_the_spikes_of_camisas_trained_network(nir, capsys):
    run = finished("experiment=camisa2022")
    export.main([run.id, "--network=2"])
    nodes, trained = nir.read(f"{run.id}.nir"), stored.trained(run, 2)
    assert sorted(type(node).__name__ for node in nodes.nodes.values()) == [
        *("Input", "LIF", "LIF", "LIF", "Linear", "Linear", "Linear", "Output")
    ]
    assert f"{run.id}.nir" in capsys.readouterr().out
    # A step of the file's neuron turns an input of 1 into dt / tau, which the weights make up for.
    weights = nodes.nodes["hidden2_to_outputs"].weight.T * 0.02 / nodes.nodes["outputs"].tau
    assert weights == pytest.approx(run.arrays["weights_outputs"][1], rel=1e-5)

    samples = np.random.default_rng(0).integers(16, size=(40, 3))
    (inputs, spikes), _ = in_brian2(trained, ("inputs", "outputs"), 11 * len(samples), 0.02, {"sample": samples})
    assert 0.02 < spikes.mean() < 0.98
    assert np.array_equal(in_norse(nodes, inputs, only_norse=True), spikes)
    with pytest.raises(InputError, match="from 1 to 2"):
        export.main([run.id, "--network=3"])


def test_the_manuals_recipe_for_snntorch_gives_the_spikes_of_camisas_trained_network():
    require(importlib.util.find_spec("snntorch"), "needs snnTorch; see docs/guide/export.md")
    import torch

    run = finished("experiment=camisa2022")
    export.main([run.id, "--network=2", "--output=camisa.nir"])
    samples = np.random.default_rng(0).integers(16, size=(40, 3))
    (inputs, spikes), _ = in_brian2(stored.trained(run, 2), ("inputs", "outputs"), 440, 0.02, {"sample": samples})
    blocks = re.findall(r"```python\n(.*?)```", (REPOSITORY / "docs/guide/export.md").read_text(), re.DOTALL)
    names = {"inputs": torch.tensor(inputs, dtype=torch.float32)}
    exec(next(block for block in blocks if "snntorch" in block), names)
    assert 0.02 < spikes.mean() < 0.98
    assert np.array_equal(torch.stack(names["outputs"]).detach(), spikes)


def test_payvands_traces_and_refraction_give_the_same_spikes_and_answers(nir):
    run = finished("experiment=payvand2020", "model.layers=[16,16]", "model.learning_rate=10", "model.readout=0.5")
    export.main([str(run.folder), "--output", "my net.nir"])
    trained = stored.trained(run)
    inputs = np.random.default_rng(0).random((150, trained.structure[2].columns)) < 0.02
    (spikes,), state = in_brian2(trained, ("neurons2",), len(inputs), 0.001, {"spikes": inputs})
    assert 0.02 < spikes.mean() < 0.98
    assert np.array_equal(in_norse(graph(dataclasses.replace(trained, output="neurons2")), inputs), spikes)
    assert in_norse(nir.read("my net.nir"), inputs) == pytest.approx(state["answers2.y"], abs=1e-6)


@pytest.mark.parametrize("experiment", ["querlioz2013", "lewden2019"])
def test_a_winner_take_all_is_refused_by_name(tmp_path, experiment):
    run = run_of(f"experiment={experiment}", "model.outputs=12")
    run.sources = []
    arrays = {"conductance": np.ones((12, 2, 2)), "threshold": np.ones(12)}
    StoredRun(run.id).save(run._result(Outcome({}), 0), arrays)
    with pytest.raises(InputError, match="cannot express the winner-take-all lateral"):
        export.main([run.id])
    assert not list(tmp_path.glob("*.nir"))


def test_a_convolution_is_refused_by_name():
    structure = (Geometry((4, 4, 1), 2, kernel=3),), 2, Stream("spikes", 16, np.uint8, 1 * ms), None
    with pytest.raises(InputError, match="the convolution crossbar1"):
        graph(Trained(payvand.wiring, structure, {}, "spikes", "neurons1"))


LEAKY = "dv/dt = -v / (10*ms) : 1"


def layer(options, drive):
    """Six inputs into four neurons."""
    options = dict(options)
    on_pre, when = options.pop("on_pre", "v_post += w"), options.pop("when", "before_thresholds")
    delay, start, recurrent = options.pop("delay", 0), options.pop("start", {}), options.pop("recurrent", None)
    extra = [NetworkOperation(lambda: None, name="by_hand")] if options.pop("operation", False) else []
    inputs = NeuronGroup(6, "", threshold="drive(t, i) > 0", namespace={"drive": drive}, dt=1 * ms, name="inputs")
    options = {"model": LEAKY, "threshold": "v > 1", "reset": "v = 0", "method": "euler"} | options
    cells = NeuronGroup(4, **options, clock=inputs.clock, name="cells")
    cells.set_states(dict(start))
    rng = np.random.default_rng(1)
    for source, name in [(inputs, "forward")] + ([(cells, "back")] if recurrent is not None else []):
        extra.append(synapses := Synapses(source, cells, "w : 1", on_pre=on_pre, clock=inputs.clock, name=name))
        synapses.connect()
        synapses.w, synapses.pre.when = rng.normal(0.15, 0.3, len(synapses)), when
        synapses.delay = (delay if source is inputs else recurrent) * ms
    return Network(inputs, cells, *extra)


def trained_layer(**options):
    return Trained(layer, (tuple(options.items()), Stream("drive", 6, np.uint8, 1 * ms)), {}, "inputs", "cells")


@pytest.mark.parametrize(
    "options",
    [
        {"method": "exact", "delay": 3},
        {"model": "dv/dt = (-0.5 - v) / (10*ms) : 1", "reset": "v = -0.7", "start": (("v", -0.7),)},
        {"model": "dv/dt = (I - v) / (3*ms) : 1\ndI/dt = -I / (5*ms) : 1", "on_pre": "I_post += w", "when": "synapses"},
        {"model": "dv/dt = (-a - v) / (10*ms) : 1\nda/dt = -a / (30*ms) : 1", "reset": "v = 0; a += 0.5"},
        {"recurrent": 0},
    ],
    ids=["delay", "resting potential", "synaptic current", "adaptation", "recurrence"],
)
def test_a_users_linear_neurons_give_the_same_spikes(options):
    trained, drive = trained_layer(**options), np.random.default_rng(0).random((300, 6)) < 0.3
    (inputs, spikes), _ = in_brian2(trained, ("inputs", "cells"), len(drive), 0.001, {"drive": drive})
    assert spikes.sum() > 20
    assert np.array_equal(in_norse(graph(trained), inputs), spikes)


def test_a_neuron_without_a_leak_has_its_parameters_per_second():
    nodes = graph(trained_layer(model="v : 1", threshold="v >= 2", reset="v = 0.5")).nodes
    cells, weights = nodes["cells"], np.random.default_rng(1).normal(0.15, 0.3, (6, 4))
    assert type(cells).__name__ == "IF" and (cells.v_reset == 0.5).all()
    assert (cells.v_threshold == np.nextafter(np.float32(2), np.float32(0))).all()
    assert 0.001 * cells.r * nodes["input_to_cells"].weight.T == pytest.approx(weights, rel=1e-6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"refractory": "2*ms"}, "refractory period of cells"),
        ({"model": "dv/dt = v**2 / (10*ms) : 1"}, r"`v \*\* 2` in cells_stateupdater, which is not linear"),
        ({"model": "dv/dt = (sin(t / ms) - v) / (10*ms) : 1"}, "on time"),
        ({"model": "dv/dt = -v / (10*ms) + xi / (10*ms)**0.5 : 1"}, r"randn\(\)"),
        ({"model": "dv/dt = v / (10*ms) : 1"}, "must all decay"),
        ({"model": "dv/dt = (I - v) / (3*ms) : 1\ndI/dt = -I / (5*ms) : 1", "start": (("I", 1),)}, "cells.I starts"),
        ({"threshold": "v > 1 and v < 2"}, "the threshold `v > 1 and v < 2`"),
        ({"reset": "v *= 0.5"}, "the reset of cells.v"),
        ({"when": "synapses"}, "before_thresholds"),
        ({"on_pre": "v_post += w; w *= 0.9"}, "forward_pre on cells.v, which is not a fixed weight"),
        ({"on_pre": "v_post += w * (2 - v_post)"}, "not a fixed weight"),
        ({"delay": tuple(range(24))}, "unequal delays of forward_pre"),
        ({"recurrent": 2}, "the loop through cells"),
        ({"operation": True}, "network operation by_hand"),
    ],
)
def test_what_nir_lacks_is_refused_by_name(options, words):
    with pytest.raises(InputError, match=f"NIR cannot express .*{words}"):
        graph(trained_layer(**options))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"values": {"forward.W": 1}}, "forward.w"),
        ({"values": {"forward.w": [1, 2]}}, "holds 24 values, not 2"),
        ({"output": "cell"}, "nearest is cells"),
    ],
)
def test_a_slip_in_a_users_description_is_named(change, words):
    with pytest.raises(InputError, match=words):
        graph(dataclasses.replace(trained_layer(), **change))


def test_the_command_names_what_is_missing(monkeypatch):
    run = finished("experiment=mesquida2018_codes")
    for arguments, words in [
        (["0123"], "0123 is neither"),
        ([run.id], "no network to export"),
        ([run.id, "-o", str(run.folder / "result.json")], r"ends in \.nir"),
    ]:
        with pytest.raises(InputError, match=words):
            export.main(arguments)
    monkeypatch.setitem(sys.modules, "nir", None)
    with pytest.raises(InputError, match="pip install nir"):
        export.main([run.id])
