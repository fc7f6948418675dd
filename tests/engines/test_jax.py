"""The jax engine against stock Brian2."""

import jax
import numpy as np
import pytest
from brian2 import (
    Clock,
    Hz,
    Network,
    NetworkOperation,
    NeuronGroup,
    PoissonGroup,
    PoissonInput,
    PopulationRateMonitor,
    SpikeGeneratorGroup,
    SpikeMonitor,
    StateMonitor,
    Synapses,
    TimedArray,
    linked_var,
    ms,
)

from respike.engines import Engine, Stream
from respike.engines.jax.outer_products import outer_products
from respike.errors import InputError

JAX, STOCK = Engine("jax"), Engine("brian2", "numpy")
FEED = Stream("feed", 4, np.float64, 2 * ms)


def mixed(seed):
    """Every construct that the engine lowers, in one network."""
    rng, clock = np.random.default_rng(seed), Clock(0.5 * ms, name="clock")
    options = {"clock": clock, "namespace": {"drive": TimedArray(rng.uniform(0.5, 1.5, 5), dt=10 * ms)}}
    times = rng.choice(40, 30, replace=False) * 0.5 * ms
    source = SpikeGeneratorGroup(6, rng.integers(0, 6, 30), times, period=20 * ms, clock=clock, name="source")
    equations = "dv/dt = (drive(t) + field - v) / (5*ms) : 1 (unless refractory)\nfield : 1\nheard : integer"
    firing = {"threshold": "v > 1", "reset": "v = 0.1 * (i % 3)", "refractory": 1.5 * ms, "method": "rk2"}
    cells = NeuronGroup(9, equations, **firing, name="cells", **options)
    cells[2:5].run_regularly("heard += i // 2", dt=2 * ms, name="slow")
    equations = "dx/dt = (twin - x) / (3*ms) : 1\ntwin : 1 (linked)\nload : 1\nflag : boolean"
    few = NeuronGroup(
        4, equations, threshold="x > 0.7 and not flag", reset="x *= 0.5", method="exact", name="few", **options
    )
    few.twin = linked_var(cells, "v", index=[8, 0, 0, 3])

    model = "w : 1\ndA/dt = -A / (20*ms) : 1 (event-driven)"
    learning = {"on_pre": "v_post += w; A += 1", "on_post": "w = clip(w + 0.01 * (A - 0.4) * exp(-w), 0, 1)"}
    plastic = Synapses(source, cells, model, **learning, delay=1 * ms, name="plastic", **options)
    plastic.connect()
    plastic.w = rng.uniform(0, 0.2, 54)
    model = "g : 1\nfield_post = g * (x_pre - v_post) / 2 : 1 (summed)\nload_pre = tanh(v_post - x_pre) : 1 (summed)"
    gaps = Synapses(few, cells[1:7], model, on_pre="heard_post += 1; v_post -= g", name="gaps", **options)
    gaps.connect(i=rng.integers(0, 4, 12), j=rng.integers(0, 6, 12))
    gaps.g = rng.uniform(0, 0.1, 12)
    gaps.run_regularly("g += 0.001 * x_pre * v_post - 0.002 * g", name="hebb")
    reset = Synapses(source, few, on_pre="x_post = 0", name="clear", **options)
    reset.connect(i=[0, 1, 1], j=[0, 0, 2])
    monitors = (
        SpikeMonitor(cells, "field", name="spikes"),
        SpikeMonitor(cells[3:], name="part"),
        StateMonitor(few, ["x", "load"], record=[0, 2], dt=1.5 * ms, name="trace"),
        PopulationRateMonitor(cells, name="rate"),
    )
    return Network(source, cells, few, plastic, gaps, reset, *monitors)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_mixed_network_ends_as_on_stock_brian2(seed):
    ours, stock = (engine.build(mixed, seed).run(50 * ms) for engine in (JAX, STOCK))
    assert len(stock["spikes.i"]) > 20 and len(stock["part.i"]) > 3
    assert ours.keys() == stock.keys()
    for name in stock:
        np.testing.assert_allclose(ours[name], stock[name], rtol=1e-9, atol=1e-12, err_msg=name)


def hebbian(feed):
    options = {"clock": Clock(1 * ms, name="clock"), "namespace": {"feed": feed}}
    inputs = NeuronGroup(4, "x : 1", name="inputs", **options)
    inputs.run_regularly("x = feed(t, i)", name="read")
    outputs = NeuronGroup(3, "y : 1\ntarget : 1", name="outputs", **options)
    weights = Synapses(
        inputs, outputs, "w : 1\neta : 1 (shared)\ny_post = w * x_pre : 1 (summed)", name="weights", **options
    )
    weights.connect()
    weights.run_regularly("w += eta * x_pre * (target_post - y_post)", when="end", name="delta")
    return Network(inputs, outputs, weights, StateMonitor(outputs, "y", True, when="end", name="seen"))


def test_copies_run_as_they_would_alone():
    rng = np.random.default_rng(0)
    values = {"weights.w": rng.normal(size=(2, 1, 12)), "weights.eta": 0.1, "outputs.target": rng.normal(size=(3, 3))}
    arguments = {"values": values, "streams": {"feed": rng.normal(size=(2, 3, 3, 4))}, "keep": ["weights.w", "seen.y"]}
    ours, stock = (engine.build(hebbian, FEED).run_batch(8 * ms, (2, 3), **arguments) for engine in (JAX, STOCK))
    assert ours["seen.y"].shape == (2, 3, 8, 3)
    for name in stock:
        np.testing.assert_allclose(ours[name], stock[name], err_msg=name)


def test_shared_weights_get_the_sum_of_the_changes_of_a_batch():
    rng = np.random.default_rng(0)
    w, x, target = rng.normal(size=(4, 3)), rng.normal(size=(5, 4)), rng.normal(size=(5, 3))
    values = {"weights.w": w.ravel().copy(), "weights.eta": 0.05, "outputs.target": target}
    arguments = {"values": values, "streams": {"feed": x[:, None]}, "keep": ["weights.w"], "shared": ["weights"]}
    for _ in range(6):
        w += 0.05 * x.T @ (target - x @ w)
    np.testing.assert_allclose(JAX.build(hebbian, FEED).run_batch(6 * ms, (5,), **arguments)["weights.w"], w.ravel())
    with pytest.raises(InputError, match="engine=jax can"):
        STOCK.build(hebbian, FEED).run_batch(6 * ms, (5,), **arguments)


def poisson():
    cells = PoissonGroup(50, 100 * Hz, dt=1 * ms, name="cells")
    return Network(cells, SpikeMonitor(cells, name="spikes"))


def test_each_copy_and_each_seed_draws_its_own_random_numbers():
    simulation = JAX.build(poisson)
    first, again, other = (simulation.run_batch(400 * ms, (2,), seed, keep=["spikes.count"]) for seed in (1, 1, 2))
    counts = first["spikes.count"]
    assert counts.mean() == pytest.approx(40, abs=2.5) and counts.var() == pytest.approx(36, rel=0.5)
    assert (counts == again["spikes.count"]).all()
    assert (counts != other["spikes.count"]).any() and (counts[0] != counts[1]).any()


def refused(construct):
    cells = NeuronGroup(2, "v : 1", threshold="True", dt=1 * ms, name="cells")
    on_pre = {"order": "v_post += 1 - v_post", "depends": "v_post = 0; v_post += 1"}.get(construct, "v_post += 1")
    synapses = Synapses(cells, cells, on_pre=on_pre, dt=1 * ms, name="loop")
    synapses.connect()
    synapses.delay = "j * ms" if construct == "unequal delays" else 0 * ms
    network = Network(cells, synapses)
    if construct == "network operation":
        network.add(NetworkOperation(lambda: None, dt=1 * ms))
    if construct == "function":
        network.add(PoissonInput(cells, "v", 10, 1 * Hz, 1))
    if construct == "no multiple":
        cells.run_regularly("v = 0", dt=1.5 * ms)
    return network


@pytest.mark.parametrize(
    "construct", ["order", "depends", "unequal delays", "network operation", "function", "no multiple"]
)
def test_what_cannot_be_lowered_is_named_with_the_engine_that_runs_it(construct):
    with pytest.raises(InputError, match=f"{construct}.*engine=brian2 can"):
        JAX.build(refused, construct).run(1 * ms)


@pytest.mark.parametrize("share", [0, 0.03, 0.9])
def test_the_outer_products_of_a_batch_are_right_however_many_outputs_are_zero(share):
    """No size is a multiple of the sparse kernel's tiles."""
    rng = np.random.default_rng(0)
    inputs = rng.standard_normal((7, 141), np.float32)
    outputs = rng.standard_normal((7, 83), np.float32) * (rng.random((7, 83)) < share)
    program = jax.jit(outer_products)
    assert "respike_outer_products" in program.lower(inputs, outputs).as_text()
    np.testing.assert_allclose(program(inputs, outputs), inputs.astype(float).T @ outputs, atol=1e-5)
