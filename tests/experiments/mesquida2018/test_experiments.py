"""The paper's measurements against closed forms, the pictures, and the guide."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from support import REPOSITORY

from respike.experiments.mesquida2018 import chronogram, comparison, precision, simulate, subtraction
from respike.experiments.mesquida2018.simulation import UNCOMPILED
from respike.figures.mesquida2018 import chronograms, measurements
from respike.figures.mesquida2018.diagrams import diagram
from respike.models.mesquida2018 import Circuit, filters, multiword, rate, timing

GUIDE = (REPOSITORY / "docs/guide/circuits.md").read_text(encoding="utf-8")


def table_of(protocol, **settings):
    return pd.DataFrame(protocol.run(protocol.Settings(engine=UNCOMPILED, **settings)).arrays)


@pytest.mark.parametrize("n", [1, 2, 5])
@pytest.mark.parametrize("ratio", [0.3, 2.0])
def test_the_printed_solution_of_the_chain_is_that_of_one_more_state(n, ratio):
    chain = subtraction.equilibrium(n + 1, ratio)
    assert chain[n] == pytest.approx(1 / (n + 1))  # Eq. 2.27
    assert chain[-1] == pytest.approx((1 - ratio) / (n + 1) / (1 - ratio ** (n + 1)))  # Eq. 2.25


def test_the_simulated_subtractor_follows_the_gamblers_ruin():
    table = table_of(subtraction, seed=0, states=(3,), ratios=(0.5, 1), activity=0.5, ticks=1000, trials=100)
    fair = table[(table.ratio == 1) & (table.quantity == "occupancy")]
    np.testing.assert_allclose(fair.simulated, np.array([1, 2, 3, 2, 1]) / 9, atol=0.01)
    rising = table[(table.ratio == 0.5) & (table.quantity == "positive rate")].iloc[0]
    assert rising.simulated == pytest.approx((1 / 3 - 1 / 6) / 3 / (1 - 0.5**3), abs=4 * rising.standard_error)
    assert len(measurements.subtraction(table, {}).axes) == 3


def test_events_grow_with_precision_only_in_the_rate_code():
    table = table_of(precision, seed=0, precisions=(3, 5), inputs=3, filters=2, cases=40)
    assert set(table.events[table.code == "time"]) == {23}
    assert (table.largest_error[table.code == "time"] < 1).all()
    rated = table[table.code == "regular rate"].groupby("bits").events.mean()
    assert 4 < rated[5] / rated[3] < 6
    assert len(measurements.precision(table, {}).axes) == 3


def test_jitter_and_loss_move_the_results_as_the_spike_times_predict():
    table = table_of(comparison, seed=0, bits=6, inputs=2, filters=1, cases=400, jitter=6, averaged=2)
    value = table.set_index(["quantity", "code"]).value
    # With two inputs, a spike of the first is worth less than one step of the result.
    assert 0 < value["error from a lost spike", "rate"] < 1 < value["error from a lost spike", "time"]
    for disturbance in ("a lost spike", "jitter"):
        errors = value[f"error from {disturbance}"]
        assert errors["time"] / errors["time, averaged"] == pytest.approx(2, rel=0.15)
    assert value["wrong sums without a flag", "time"] > 0 == value["wrong sums without a flag", "time, guarded"]


def test_a_chronogram_holds_the_recorded_potentials():
    table = table_of(chronogram, operator="multiply", operands=(4,), weight=3, stagger=0)
    accumulator = table[table.neuron == "multiply/A"]
    assert list(accumulator.potential[:7]) == [0, 3, 6, 9, 12, 13, 14]
    assert table.title[0] == "3 times 4 reads 12"


def test_names_stay_text_in_the_simulation_and_the_pictures():
    circuit, name = Circuit(), r"$\gain$ (V); µ"
    circuit.output(name, timing.multiply(circuit.input(name, 0, 3), 2))
    result = simulate(circuit, {name: 3}, trace=True)
    assert result[name] == 6
    lanes, graph = chronograms.chronogram(result.trace(), title=name), diagram(result.netlist)
    for figure in (lanes, graph):
        figure.savefig(io.BytesIO())  # would fail on the name as a formula
    assert lanes.axes[0].get_ylabel() == f"{name}+"
    assert {f"{name}+", "L 2", "L -1", "L 1"} < {text.get_text() for text in graph.axes[0].texts}


def test_a_diagram_can_stop_at_the_operators():
    circuit = Circuit()
    filters.fir(circuit.input("x", 0, 15), [1] * 20)
    with pytest.raises(ValueError, match="smaller depth"):
        diagram(circuit.netlist())
    assert "fir\n98 neurons" in [text.get_text() for text in diagram(circuit.netlist(), depth=1).axes[0].texts]


def test_the_guides_examples_print_what_the_guide_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
    assert {path.name for path in tmp_path.iterdir()} == {"chronogram.png", "diagram.png"}


@pytest.mark.parametrize("module", [timing, rate, multiword, filters])
def test_the_guide_lists_every_operator(module):
    operators = {name for name, item in vars(module).items() if hasattr(item, "__wrapped__")}
    assert set(re.findall(rf"`{module.__name__.rpartition('.')[2]}\.([a-z_]+)\(", GUIDE)) == operators
