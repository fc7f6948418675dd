import dataclasses
import re
import shutil

import numpy as np
import pytest
from support import require, run_of, settings_of

from respike.errors import InputError
from respike.experiments.payvand2020 import circuit, circuit_spice
from respike.experiments.payvand2020.circuit_measures import events, findings
from respike.figures.payvand2020 import circuit as figures
from respike.pipeline.catalogue import papers
from respike.pipeline.claims import judge
from respike.store import StoredRun
from respike.system.console import notice
from respike.system.drawing import save
from respike.tables import read_table, write_table

# A quick decay from 10 nA gives DOWN, STOP and UP, with pulses of both signs and events without one.
SWEEP = "experiment=payvand2020_circuit_sweep", "circuit.tau=8ms", "circuit.I_target=4.4nA", "bench.duration=13ms"
SHORT = "experiment=payvand2020_circuit", "bench.inputs=[0.1ms]", "bench.duration=0.6ms"
STEP = 5e-6


@pytest.fixture(scope="module")
def settings():
    return settings_of(*SWEEP, "circuit.theta=0.08", "spice.enabled=false")


@pytest.fixture(scope="module")
def outcome(settings):
    return circuit.run(settings)


def part(outcome, prefix):
    return {name.removeprefix(prefix): values for name, values in outcome.arrays.items() if name.startswith(prefix)}


@pytest.fixture
def traces(outcome):
    return part(outcome, "behavioural.trace.")


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Install a script as ngspice, on a path that holds nothing else."""
    monkeypatch.setenv("PATH", str(tmp_path))
    notice.cache_clear()

    def install(script):
        (tmp_path / "ngspice").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "ngspice").chmod(0o755)
        circuit_spice._version.cache_clear()

    return install


def test_the_trace_jumps_and_decays_exponentially(traces):
    since = traces["t"] - 0.5e-3 - STEP
    assert traces["P"] == pytest.approx(10e-9 * np.exp(-since / 8e-3) * (since > -STEP / 2), rel=1e-3, abs=0)


def test_the_bump_circuit_stops_between_the_two_ratios_that_theta_sets(traces):
    ratio = traces["I_nn"] / 4.4e-9
    calm = traces["settled"]
    assert np.array_equal(traces["is_up"][calm], ratio[calm] < 0.92 / 1.08)
    assert np.array_equal(traces["is_down"][calm], ratio[calm] > 1.08 / 0.92)
    assert (traces["is_up"] + traces["is_down"] + traces["is_stop"] == 1).all()


def test_events_come_at_the_set_rate_with_the_sign_of_the_error_and_never_in_the_stop_region(traces):
    found = events(traces)
    stop = traces["t"][traces["is_stop"] == 1]
    up = found["t"][found["E_i"] > 0]
    assert found["t"][found["E_i"] < 0] == pytest.approx([0.5e-3 + STEP + 0.96e-3], abs=1.5 * STEP)
    assert stop[-1] - stop[0] > 3e-3
    assert np.diff(up, prepend=stop[-1] - 40e-6) == pytest.approx([1e-3] * len(up), abs=2 * STEP)
    assert abs(traces["E_i"]).sum() * STEP == pytest.approx(40e-6 * len(found["t"]))


def test_a_pulse_lasts_as_long_as_the_charge_above_the_threshold(traces):
    found = events(traces)
    charging = found["P"] - 0.5e-9
    excess = (charging * 40e-6 - 240e-15 * 0.46).clip(0)
    assert found["width"] == pytest.approx(excess / charging + excess / 0.5e-9, abs=1.5 * STEP)
    assert (found["width"] > 0).sum() >= 3 and (found["width"] == 0).sum() >= 3


def test_the_device_follows_the_epsp_except_during_a_pulse_of_the_events_sign(traces):
    pulsing = traces["programming"] != 0
    assert traces["V_mmr"][~pulsing] == pytest.approx(20e6 * traces["P"][~pulsing])
    assert traces["V_mmr"][pulsing] == pytest.approx(np.where(traces["t"][pulsing] < 3e-3, -0.9, 0.9))


def test_the_findings_show_a_circuit_that_misbehaves(settings, traces):
    def found(**faults):
        return findings(traces | faults, settings.circuit, np.array([0.5e-3]))

    sound, t = found(), traces["t"]
    assert (sound["events_in_stop"], sound["width_at_low_trace"], sound["falling_share"]) == (0, 0, 1)
    assert found(E_i=np.where(abs(t - 4e-3) < 20e-6, 1, traces["E_i"]))["events_in_stop"] == 1
    every_event = found(programming=traces["E_i"])
    assert every_event["width_at_low_trace"] == pytest.approx(40e-6) and every_event["falling_share"] == 0
    assert found(P=traces["P"] ** 4)["width_misfit"] > 0.05 > sound["width_misfit"]
    assert found(P=1e-8 * (1 - t / 15e-3))["decay_misfit"] > 0.05 > sound["decay_misfit"]
    assert found(is_up=traces["is_down"])["least_error_in_up"] < 0
    assert np.isnan(found(is_stop=0 * t)["events_in_stop"])


def test_the_transistors_agree_with_the_equations(settings, outcome):
    require(shutil.which("ngspice"), "needs ngspice")
    both = circuit.run(dataclasses.replace(settings, spice=circuit_spice.Spice()))
    ours, theirs = outcome.metrics["behavioural"], both.metrics["transistors"]
    for name in "tau", "stop_half_width", "width_slope", "write_voltage", "I_nn_over_I_norm":
        assert theirs[name] == pytest.approx(ours[name], rel=0.15), name
    assert theirs["events_in_stop"] == 0 and theirs["down_events"] > 0 and theirs["width_misfit"] < 0.05
    found = part(both, "transistors.event.")
    assert np.diff(found["t"][found["E_i"] > 0]) == pytest.approx(1e-3, rel=0.05)
    assert np.array_equal(found["width"] > 0, found["P"] > 3.3e-9)


def test_a_result_is_not_reused_once_ngspice_or_the_netlist_has_changed(program, monkeypatch, capsys):
    ids = [run_of(*SHORT).id for _ in range(2)]
    assert ids[0] == ids[1] and capsys.readouterr().err.count("ngspice is not installed") == 1
    for version in 39, 44:
        program(f"echo '** ngspice-{version} : Circuit level simulation program'")
        ids.append(run_of(*SHORT).id)
    text = circuit_spice._text()
    monkeypatch.setattr(circuit_spice, "_text", lambda: text.replace("vth0=0.5", "vth0=0.4"))
    assert len({*ids, run_of(*SHORT).id}) == 4


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("exit 1", "it gave no reason"),
        ("echo 'TRAN:  Timestep too small' >&2; printf 'time p\\n0 0\\n1e-4 0\\n' > traces.txt", "Timestep too small"),
    ],
)
def test_an_analysis_that_ends_early_is_refused_with_its_cause(program, script, cause):
    program(script)
    with pytest.raises(InputError, match=cause):
        circuit_spice.Spice().transient("", 1e-3)


@pytest.mark.parametrize("override", ["circuit.theta=0", "circuit.tau=5ms", "circuit.I_target=0.2nA"])
def test_the_transistors_start_at_rest_under_other_biases_too(override):
    require(shutil.which("ngspice"), "needs ngspice")
    start = circuit.transistors(settings_of(*SHORT, override, "circuit.jump=10nA"), np.zeros(1))
    assert start["P"] < 1e-11 and start["I_nn"] == pytest.approx(0.2e-9, abs=0.1e-9)


def test_a_false_state_of_rest_is_refused(program):
    program("printf 'time V_column\\n0 0.728\\n1 0.728\\n' > traces.txt")
    with pytest.raises(InputError, match=r"column at 0\.728 V"):
        circuit.transistors(settings_of(*SHORT), np.zeros(1))


def test_only_numbers_enter_the_netlist():
    parameters = {"t_input": 1e-4, "V_dd": 1.8}
    text = circuit_spice.netlist(parameters, [2e-3])
    assert "$" not in text and ".param V_dd=1.8\n" in text
    assert re.findall(r"\+ ([\d.]+) 1.8", text) == ["0.002001", "0.0021"]
    with pytest.raises(ValueError):
        circuit_spice.netlist(parameters | {"tau": "1\n.include other"}, [])


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("circuit.tau=20m", "circuit.tau must be a quantity"),
        ("circuit.theta=1", "circuit.theta must be below 1"),
        ("circuit.rate=20kHz", "half of the period"),
        ("bench.inputs=[]", "rising times"),
        ("bench.inputs=[5ms,2ms]", "rising times"),
        ("bench.duration=10ms", "before duration"),
        ("bench.duration=10s", "above the limit"),
        ("circuit.tau=1us", "at least circuit.t_event"),
    ],
)
def test_settings_that_make_no_sense_are_refused(override, words):
    with pytest.raises(InputError, match=words):
        settings_of("experiment=payvand2020_circuit", override)


def test_without_ngspice_the_figure_says_so_and_what_was_not_seen_is_not_claimed(program, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = run_of(*SHORT)  # too short for any error event
    run.compute()
    table = figures.tabulate([StoredRun(run.id, {"series": ""})]).assign(basis="paper")
    claims = [judge("payvand2020/fig3", claim, table, 1) for claim in papers()["payvand2020"].items["fig3"].claims]
    assert not any(claim["agrees"] for claim in claims)
    assert all(np.isnan(claim["value"]) for claim in claims if "transistors" in claim["statement"])

    write_table(table, tmp_path / "fig3.csv")
    figure = figures.pulses(read_table(tmp_path / "fig3.csv"), {})
    save(figure, tmp_path / "fig3.png")
    assert "ngspice is not installed" in figure.legends[0].get_title().get_text()
