import json
import math
import shlex

import pytest
from brian2 import ms, nS
from hypothesis import given
from hypothesis import strategies as st
from support import refusal, respike, run_of, settings_of

from respike.configuration import composition
from respike.configuration.units import parse_quantity
from respike.errors import InputError
from respike.execution.runs import Run
from respike.pipeline.catalogue import papers
from respike.pipeline.plan import Plan

QUERLIOZ = "experiment=querlioz2013", "data=generated-digits"
DEVICE = """format: 1
law: exponential
alpha_p: 2e-2
alpha_m:\N{NO-BREAK SPACE}"0.01"
beta_p: -1
beta_m: 2.5
G_min: 3 µS
G_max: 40uS
dispersion: {alpha_p: 0.1, alpha_m: 0, G_min: 0, G_max: 0}
"""


@pytest.mark.parametrize("preset", composition.options("preset"))
def test_every_experiment_composes_and_validates(preset):
    for experiment in composition.options("experiment"):
        assert run_of(f"experiment={experiment}", f"preset={preset}").config["protocol"].startswith("respike.")


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("model.outpts=3", ["model.outpts", "'model.outputs'"]),
        ("+modle.tau=3ms", ["modle.tau", "'model.tau'"]),
        ("model.coding={shceme:poisson}", ["shceme"]),
        ("model.tau=50mV", ["model.tau", "5ms", "50mV"]),
        ("model.tau=50", ["model.tau", "5ms"]),
        ("model.tau=0,05s", ["model.tau", "point"]),
        ("model.tau=1e999s", ["model.tau"]),
        ("model.outputs=0", ["model.outputs", "at least 1"]),
        ("model.outputs=2.5", ["model.outputs", "whole number"]),
        ("model.outputs=1000000000", ["model.outputs", "at most"]),
        ("model.outputs=true", ["model.outputs"]),
        ("model.gain=nan", ["model.gain"]),
        ("model.gain=${nowhere}", ["model.gain", "nowhere"]),
        ("model.coding.scheme=poison", ["model.coding.scheme", "poisson"]),
        ("model.dt=0.3ms", ["t_inhibit", "whole number of steps"]),
        ("memristor.G_min=2uS", ["memristor", "below G_max"]),
        ("memristor=nowhere.yaml", ["nowhere.yaml", "no such file"]),
        ("engine=crosbar", ["'crossbar'"]),
        ("engine.target=numpy", ["engine=brian2"]),
        ("seed=-1", ["seed"]),
        ("outputs", ["key=value"]),
    ],
)
def test_a_bad_override_is_refused_in_one_line(override, words):
    with pytest.raises(InputError) as refused:
        run_of(*QUERLIOZ, override)
    assert "\n" not in str(refused.value)
    assert all(word in str(refused.value) for word in words), refused.value


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", *QUERLIOZ, "model.outpts=3"], "model.outputs"),
        (["run"], "experiment=NAME"),
        (["run", *QUERLIOZ, "data.path=no such folder"], "no such folder"),
        (["reproduce", "querlioz2013/fig88"], "querlioz2013/fig8"),
        (["reproduce", "querlioz2013/fig8", "model.outpts=3"], "model.outputs"),
        (["reproduce", "querlioz2013/fig8", "model.tau=3mV"], "model.tau"),
        (["reproduce", "querlioz2013/fig8", "data.path=no such folder"], "no such folder"),
        (["reproduce", "preset=quik"], "quick"),
        (["reproduce", "--config-dir", "nowhere"], "nowhere: no such folder"),
        (["reproduce", "--cores=0"], "--cores"),
        (["rnu"], "run"),
    ],
)
def test_the_commands_refuse_without_a_traceback_and_before_anything_runs(tmp_path, arguments, words):
    assert words in refusal(respike(*arguments, cwd=tmp_path))
    assert not (tmp_path / "results").exists()


@given(st.integers(0, 10**6), st.sampled_from(["{}ms", "{} ms", "{}*ms", "{}e-3s", "{}000us", "{}000µs", "{}msecond"]))
def test_every_spelling_of_a_time_is_the_same_float(milliseconds, spelling):
    quantity = parse_quantity(spelling.format(milliseconds))
    assert float(quantity) == milliseconds / 1000 and quantity.dim == ms.dim


@given(st.text(max_size=20), st.sampled_from(["model.tau", "model.outputs", "data.path", "memristor", "model"]))
def test_any_text_is_a_value_or_a_refusal(text, key):
    try:
        settings = settings_of(*QUERLIOZ, f"{key}={text}")
    except InputError:
        return
    assert math.isfinite(settings.model.tau) and settings.model.outputs >= 1


@pytest.mark.parametrize("name", ["my data (2)/é", "a,b", "${seed}", "$HOME; rm", "[1]", "12"])
def test_a_path_is_taken_as_typed(name):
    assert settings_of(*QUERLIOZ, f"data.path={name}").data.path == name
    encoded = Plan(hydra=f"'data.path={name}'").encoded
    assert shlex.quote(encoded) == encoded
    assert Plan.from_snakemake({"plan": encoded}).overrides == composition.parse([f"data.path={name}"])[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_device_file_reads_however_it_was_saved_and_yields_to_an_override(tmp_path, encoding, newline):
    (file := tmp_path / "my device.yaml").write_text(DEVICE, encoding, newline=newline)
    memristor = settings_of(*QUERLIOZ, f"memristor={file}", "memristor.beta_m=4").memristor
    assert (memristor.alpha_p, memristor.alpha_m, memristor.beta_p, memristor.beta_m) == (0.02, 0.01, -1, 4)
    assert memristor.G_min / nS == pytest.approx(3000)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (DEVICE.replace("format: 1", "format: 2"), "upgrade respike"),
        (DEVICE.replace("beta_p", "betap"), "memristor.beta_p"),
        (DEVICE.replace("beta_p: -1\n", ""), "memristor.beta_p is missing"),
        (DEVICE + "beta_p: 3\n", "beta_p twice"),
        ("alpha_p: [", "not valid YAML"),
        ("alpha_p: !!python/name:os.getcwd", "not valid YAML"),
        ("", "key: value"),
        (DEVICE + "measured: 2024-30-04\n", "unknown key 'memristor.measured'"),
        ("law: " + 400 * "[" + 400 * "]", "nested"),
        ("law: &a [*a]", "values"),
        ("a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)), "values"),
        ("law: !!int x", "not valid YAML"),
    ],
)
def test_a_damaged_device_file_is_refused(tmp_path, text, words):
    (file := tmp_path / "device.yaml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=words):
        run_of(*QUERLIOZ, f"memristor={file}")


@pytest.mark.parametrize("encoding", ["cp932", "gbk", "cp949"])
def test_a_device_file_reads_in_an_east_asian_code_page_and_with_a_quoted_format(tmp_path, encoding):
    text = "# 日本 表示\n" + DEVICE.replace("µ", "μ").replace("\N{NO-BREAK SPACE}", " ").replace(": 1\n", ': "1"\n', 1)
    (file := tmp_path / "device.yaml").write_text(text, encoding)
    assert settings_of(*QUERLIOZ, f"memristor={file}").memristor.G_min / nS == pytest.approx(3000)


@pytest.mark.parametrize("experiment", ["mesquida2018_macs", "mesquida2018_scenarios"])
def test_a_users_file_wins_over_the_experiment_and_yields_to_an_override(tmp_path, experiment):
    (tmp_path / "chip").mkdir()
    (file := tmp_path / "chip/mine.yaml").write_text("tick: 7us")
    for chip in (str(file), "mine", {"tick": "7us"}):
        chosen = {"experiment": experiment, "chip": chip}
        own = composition.resolve({"experiment": experiment})["chip"]
        assert composition.resolve(chosen, tmp_path)["chip"] == own | {"tick": "7us"} != own
        assert composition.resolve(chosen | {"chip.tick": "9us"}, tmp_path)["chip"]["tick"] == "9us"


def test_a_variation_has_a_folder_of_its_own_which_follows_the_device_file(tmp_path):
    (file := tmp_path / "device.yaml").write_text(DEVICE, "utf-8")
    first = Plan("smoke", f"memristor={file} seed=2").folder
    assert first == Plan(hydra=f"seed=2 preset=smoke memristor={file}").folder
    file.write_text(DEVICE.replace("2.5", "2.6"), "utf-8")
    assert len({first, Plan("smoke", f"memristor={file} seed=2").folder, Plan("smoke").folder}) == 3
    assert Plan("smoke").folder.name == "smoke" and first.name.startswith("smoke-")


def test_an_id_follows_the_values_and_not_their_spelling_or_preset():
    same = [], ["model.tau=0.1s"], ["model.g=1"], ["preset=paper"]
    others = ["seed=2"], ["model.tau=101ms"], ["engine.precision=double"], ["data.size=20"]
    assert len({run_of(*QUERLIOZ, *words).id for words in same}) == 1
    assert len({run_of(*QUERLIOZ, *words).id for words in ([], *others)}) == 5


def test_the_command_line_and_the_snakefile_resolve_the_same_config(tmp_path):
    words = "model.outputs=12", "seed=7", "model.tau=80ms"
    plan = Plan.from_snakemake({"preset": "smoke", "hydra": " ".join(words)})
    ((_, planned),) = plan.runs("querlioz2013/fig6")
    printed = respike("run", "experiment=querlioz2013", "preset=smoke", *words, "--cfg", "job", cwd=tmp_path).stdout
    (tmp_path / "printed.yaml").write_text(printed)
    assert composition.read_yaml(tmp_path / "printed.yaml") == planned.config
    assert planned.config["model"]["outputs"] == 12


def test_a_figure_keeps_the_key_that_it_sweeps_and_counts_seeds_from_the_users():
    runs = Plan("paper", "model.outputs=7 seed=5 data=generated-digits").runs("querlioz2013/fig7")
    assert {run.settings.model.outputs for _, run in runs} == {10, 50, 100, 300}
    assert {run.settings.seed for _, run in runs} == set(range(5, 15))


def test_a_config_dir_adds_options(tmp_path):
    (folder := tmp_path / "my conf/experiment").mkdir(parents=True)
    (folder / "mine.yaml").write_text(
        "# @package _global_\ndefaults: [querlioz2013_pairing]\nmodel: {G_initial: 0.0}\n"
    )
    result = json.loads(respike("run", "--config-dir", "my conf", "experiment=mine", cwd=tmp_path).stdout)
    assert list(result) == ["format", "config", "metrics", "timing", "provenance"]
    assert result["config"]["model"]["G_initial"] == 0


def test_list_shows_every_target(tmp_path):
    shown = respike("list", cwd=tmp_path).stdout.split()
    assert all(f"{name}/{item}" in shown for name, paper in papers().items() for item in paper.items)


@pytest.mark.parametrize("overrides", ["engine=brian2 engine.target=cython", "train.samples=1000 model.outputs=100"])
def test_an_override_of_everything_suits_every_item(overrides, monkeypatch):
    monkeypatch.setattr(Run, "sources", [])
    plan = Plan("smoke", overrides)
    assert all(plan.runs(name) for name in plan.items)
