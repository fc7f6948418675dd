"""What counts in a run's id, and what does not."""

import ast

import pytest

from respike.system import behaviour

MODEL = '''"""A neuron."""
EQUATIONS = """
    dv/dt = -v / tau : volt     # Eq. 1
    tau : second
"""
RESET = f"""
    v = {REST}  # Eq. 2
"""
STEP = "w += 1"
COLOUR = "#aa0000"

def wiring(count: int):
    """Make it."""
    label(x="n = 3 # of runs")
    return NeuronGroup(count, EQUATIONS + "u : 1  # spare\\n", reset=RESET)
'''


def is_same_after(old, new):
    assert old in MODEL
    return behaviour.of(ast.parse(MODEL)) == behaviour.of(ast.parse(MODEL.replace(old, new)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("A neuron.", "A leaky neuron."),
        ('    """Make it."""\n', ""),
        ("# Eq. 1", "#see: the paper's Eq. 1"),
        ("     # Eq. 1", ""),
        ("    tau : second\n", "\n    # the membrane's\n    tau : second  # 20 ms\n"),
        ("# Eq. 2", "# section 3"),
        ("# spare", "# unused"),
        ("STEP =", "# A comment.\nSTEP ="),
    ],
)
def test_explanations_do_not_count(old, new):
    assert is_same_after(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("-v / tau", "-2 * v / tau"),
        ("    tau : second", "    # tau : second"),
        ("{REST}", "{FLOOR}"),
        ("# Eq. 2", "# {MORE_LINES}"),
        ("w += 1", "w += 1  # it would swallow what is joined to it"),
        ("#aa0000", "#bb0000"),
        ("# of runs", "# of seeds"),
        ("count: int", "count: float"),
    ],
)
def test_all_else_counts(old, new):
    assert not is_same_after(old, new)
