"""The rewiring for GeNN and Brian2CUDA, run on Brian2 itself, against the network as it was written."""

import functools

import numpy as np
import pytest
from brian2 import Function, Network, NetworkOperation, NeuronGroup, StateMonitor, Synapses, linked_var, ms
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support.gpu_cases import CASES, assert_same, error_triggered, quick_collection, run  # noqa: F401
from support.rewired import Rewired

from respike.engines import Engine
from respike.errors import InputError

NUMPY = Engine("brian2", "numpy")
reference = functools.cache(functools.partial(run, NUMPY))


@pytest.mark.parametrize("engine", ["genn", "cuda"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_every_variable_and_record_ends_as_in_brian2(engine, case):
    assert_same(run(Rewired(engine), case), reference(case))


def test_linked_variables_survive_the_rewiring_for_cuda():
    assert_same(run(Rewired("cuda"), error_triggered), reference(error_triggered))


def relay(on_pre="arrived_post += t_in_timesteps", model=""):
    """Neurons that spike in the first step, each with a synapse to itself."""
    cells = NeuronGroup(3, "arrived : 1", threshold="t_in_timesteps == 0", reset="", dt=1 * ms, name="cells")
    synapses = Synapses(cells, cells, model, on_pre=on_pre, clock=cells.clock, name="synapses")
    synapses.connect(j="i")
    return Network(cells, synapses)


@settings(max_examples=5)
@given(st.lists(st.integers(0, 130) | st.sampled_from([61, 62, 123, 124]), min_size=3, max_size=3))
def test_a_spike_arrives_after_the_delay_that_a_run_sets(delays):
    state = Rewired("genn").build(relay).run(131 * ms, values={"synapses_pre.delay": delays * ms})
    assert list(state["cells.arrived"]) == delays


def dice():
    cells = NeuronGroup(500, "a : 1\nb : 1\nnormal : 1", dt=1 * ms, name="cells")
    cells.run_regularly("a = rand(); b = rand(); normal = randn()", name="throw")
    return Network(cells, StateMonitor(cells, ["a", "b", "normal"], True, when="end", name="thrown"))


def test_random_numbers_for_genn_follow_the_seed_and_are_independent():
    simulation = Rewired("genn").build(dice)
    first, again, other = (simulation.run(20 * ms, seed) for seed in (1, 1, 2))
    a = first["thrown.a"]
    np.testing.assert_array_equal(a, again["thrown.a"])
    assert stats.kstest(a.ravel(), "uniform").pvalue > 1e-3
    assert stats.kstest(first["thrown.normal"].ravel(), "norm").pvalue > 1e-3
    for neighbour in other["thrown.a"], first["thrown.b"], np.roll(a, 1, axis=0), np.roll(a, 1, axis=1):
        assert abs(np.corrcoef(a.ravel(), neighbour.ravel())[0, 1]) < 4 / np.sqrt(a.size)


def with_python():
    return Network(NetworkOperation(lambda: None, name="poke"))


def with_own_function():
    twice = Function(lambda x: 2 * x, arg_units=[1], return_unit=1)
    cells = NeuronGroup(1, "x : 1", namespace={"twice": twice}, name="cells")
    cells.run_regularly("x = twice(x)")
    return Network(cells)


def with_odd_clock():
    cells = NeuronGroup(1, "x : 1", dt=1 * ms, name="cells")
    cells.run_regularly("x += 1", dt=2.5 * ms)
    return Network(cells)


def with_link():
    source, cells = NeuronGroup(1, "x : 1", name="source"), NeuronGroup(2, "x : 1 (linked)\ny : 1", name="cells")
    cells.x = linked_var(source, "x")
    cells.run_regularly("y += x")
    return Network(source, cells)


@pytest.mark.parametrize(
    ("engine", "wiring", "words"),
    [
        ("cuda", [with_python], "NetworkOperation poke"),
        ("cuda", [with_own_function], "function twice"),
        ("cuda", [with_odd_clock], "clock of 2.5 ms"),
        ("genn", [with_link], "linked variables, such as source.x in cells"),
        ("genn", [relay, "arrived_pre += 1"], "presynaptic variable"),
        ("genn", [relay, "arrived_post += arrived_post"], "depends on the order"),
        ("genn", [relay, "arrived_post = w", "w : 1"], "which synapse sets it"),
    ],
)
def test_a_construct_that_cannot_be_rewired_is_refused_by_name(engine, wiring, words):
    with pytest.raises(InputError, match=f"^engine={engine} cannot run .*{words}.*; engine=numpy can$"):
        Rewired(engine).build(*wiring).run(1 * ms)


def test_values_that_do_not_fit_are_refused():
    simulation = Rewired("genn").build(relay)
    with pytest.raises(InputError, match="delay above 3967 steps"):
        simulation.run(1 * ms, values={"synapses_pre.delay": 4000 * ms})
    with pytest.raises(ValueError, match="holds 3 values, not 2"):
        simulation.run(1 * ms, values={"cells.arrived": [1, 2]})
