"""A typo in an equation is named with its file, its line and its cause."""

import shutil
import sys

import pytest
from support import refusal, respike
from support.installed import EXAMPLE

from respike.configuration import composition
from respike.errors import InputError
from respike.execution import requests
from respike.system import fingerprint
from respike.system.exits import as_input_errors


def with_typo(folder, right, wrong):
    """A copy of the example study, and the number of the edited line."""
    file = shutil.copytree(EXAMPLE, folder / "study") / "my_study/neuron.py"
    before, found, after = file.read_text().partition(right)
    assert found
    file.write_text(before + wrong + after)
    return folder / "study", before.count("\n") + 1


@pytest.fixture
def fresh_study(tmp_path, monkeypatch):
    def forget():
        for name in [name for name in sys.modules if name.startswith("my_study")]:
            del sys.modules[name]
        fingerprint._parse.cache_clear()
        fingerprint.fingerprint.cache_clear()

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry != str(EXAMPLE)])
    forget()
    yield
    forget()


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("g_leak * V", "g_leak * V^2", "x**2"),
        ("I_adapt += I_step", "I_adapt += I_step^2", "x**2"),
        ("(I_in - g", "((I_in - g", "never closed"),
        ("= t - previous", "= (t - previous", "never closed|Unbalanced parentheses"),  # by the release of Brian2
        ("I_adapt += I_step", "I_adapt +- I_step", "Expected assignment operator"),
        ("C_mem : volt", "C_mem", "needs its unit"),
        ("C_mem : volt", "C_mem : vlot", "'vlot'"),
        ("C_mem : volt", "C_mem : mV", "Use 'volt'"),
        (" / C_mem :", " :", "expected unit"),
        ("V = 0 * volt", "V = 0.5", "expected unit"),
        ("g_leak * V", "g_lek * V", "g_lek"),
        ("g_leak * V", "g_leak V", "invalid syntax"),
        ("g_leak * V", "g_leak * np.abs(V)", "not np.exp"),
        ("-I_adapt / tau_adapt", "-I_adapt / tau_adapt if V > V_spike else 0", "int(condition)"),
        ("amp (constant)", "amp (constnt)", "constnt"),
        ("V > V_spike", "V => V_spike", "invalid syntax"),
        ("V > V_spike", "V > 200", "different units"),
        ('"V > V_spike"', '"V > V_spike', "unterminated string"),
        ("dt=0.1 * ms", "dt=0.1 * msec", "'msec' is not defined"),
        ("from brian2 import Network,", "from brian2 import Netwrok,", "Netwrok"),
    ],
)
def test_a_typo_is_named_with_its_line_and_its_cause(tmp_path, fresh_study, right, wrong, cause):
    folder, line = with_typo(tmp_path, right, wrong)
    with pytest.raises(InputError) as refused, as_input_errors():
        runs = requests.planned([{"experiment": "rate_curve", "duration": "1ms"}], composition.adopt(folder))
        requests.stored(runs, 1, "")
    message = str(refused.value)
    assert f"neuron.py, line {line}" in message and any(words in message for words in cause.split("|")), message
    assert not any(aside in message for aside in (" or study", " ^", "following base units", "a comma")), message
    assert len(message) < 400 + len(str(tmp_path))


@pytest.mark.parametrize(
    "command",
    [["run", "-m", "experiment=rate_curve", "currents=2,3"], ["reproduce", "my_study"]],
    ids=["workers", "snakemake"],
)
def test_a_command_says_nothing_but_that_line(tmp_path, command):
    folder, line = with_typo(tmp_path, "g_leak * V", "g_lek * V")
    assert f"neuron.py, line {line}" in refusal(respike(*command, "--config-dir", folder, cwd=tmp_path))
