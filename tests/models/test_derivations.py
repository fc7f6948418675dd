"""Code that is derived from an equation, against that equation's solution."""

import numpy as np
import pytest
from brian2 import Network, NeuronGroup, ms

from respike.engines import Engine
from respike.models.derivations import as_variables, exact_step, separated, time_since_crossing


def stepped(equations):
    neuron = NeuronGroup(1, as_variables(equations) + "drive : volt", dt=1 * ms, name="neuron")
    neuron.run_regularly(exact_step(equations, "(30 * ms)"), name="step")
    return Network(neuron)


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("dv/dt = drive / (10 * ms) : volt", 1 + 3 * 2),
        ("dv/dt = gap / (10 * ms) : volt\ngap = drive - v : volt", 2 - np.exp(-3)),
    ],
)
def test_one_step_solves_a_linear_equation_over_any_time(equations, expected):
    state = Engine("brian2", "numpy").build(stepped, equations).run(1 * ms, values={"neuron.v": 1, "neuron.drive": 2})
    assert state["neuron.v"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "slope", ["-v**2 / ms", "-clip(v, 0, 1) / ms", "t / ms**2", "xi / sqrt(ms)", "1/ms : 1\ndw/dt = 1/ms"]
)
def test_an_equation_without_such_a_step_is_refused(slope):
    with pytest.raises(NotImplementedError, match="integrated from event to event"):
        exact_step(f"dv/dt = {slope} : 1", "gap")


def test_the_time_since_a_crossing_follows_the_equation_and_the_threshold():
    lead = time_since_crossing("dX/dt = (I - X**2) / tau : 1", "X > 2 * X_th")
    assert eval(lead, {"X": 3, "X_th": 1, "I": 13, "tau": 8, "clip": np.clip, "inf": np.inf, "second": 1}) == 2


def test_a_product_separates_into_the_factors_of_its_two_sides():
    parts = separated("-a * exp(P) / (1 + b) * 2 / Q", {"P", "Q"})
    rows, columns = eval(parts[0], {"P": 0, "Q": 4, "exp": np.exp}), eval(parts[1], {"a": 3, "b": 1})
    assert (rows, columns) == (0.25, -3)
