"""The GPU engines from the outside: their messages, their projects, and their runs where the tools are present."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import gpu_cases, refusal, respike, run_of
from support.gpu_cases import CASES, assert_same, environment, learning, quick_collection  # noqa: F401
from support.rewired import Rewired

from respike.commands import list as listing
from respike.commands import setup
from respike.engines import Engine
from respike.engines.gpu.environments import ENVIRONMENTS
from respike.engines.gpu.toolchains import find_genn, graphics_card, toolchain
from respike.errors import InputError

QUERLIOZ = "run", "experiment=querlioz2013", "data=generated-digits", "model.outputs=10", "model.coding.scheme=in_phase"
BRIEFLY = "train.samples=10", "label.samples=10", "test.samples=10"


@pytest.fixture
def computer(tmp_path, monkeypatch):
    """A computer with only a C++ compiler. Calling it with a name installs a stand-in for that part."""

    def program(path, output=""):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\necho '{output}'\n")
        path.chmod(0o755)

    def install(part, version="4.9.0", output="Card 9000"):
        if part in ENVIRONMENTS:
            program(ENVIRONMENTS[part].folder / "bin/python")
            (ENVIRONMENTS[part].folder / "installed").touch()
        elif part == "GeNN":
            program(tmp_path / "genn/bin/genn-buildmodel.sh")
            (tmp_path / "genn/version.txt").write_text(version)
            monkeypatch.setenv("GENN_PATH", str(tmp_path / "genn"))
        else:
            program(tmp_path / "bin" / part, output)

    for name, value in {"PATH": tmp_path / "bin", "CUDA_PATH": tmp_path, "RESPIKE_CACHE": tmp_path / "cache"}.items():
        monkeypatch.setenv(name, str(value))
    for name in "GENN_PATH", "CXX":
        monkeypatch.delenv(name, raising=False)
    install("g++")
    install("make")
    return install


def listed(capsys):
    listing.main([])
    lines = capsys.readouterr().out.partition("Engines on this computer\n")[2].splitlines()
    return dict(line.split(maxsplit=1) for line in lines)


@pytest.mark.parametrize(
    ("engine", "steps"),
    [
        (
            "genn",
            [
                ("does not work", "respike setup genn", "genn"),
                ("generates code only", "install GeNN 4.9 .* GENN_PATH", "GeNN"),
                ("works on the CPU only", "NVIDIA GPU and its driver.*engine.cpu=true", "nvidia-smi"),
                ("works on the CPU only", "install the CUDA toolkit", "nvcc"),
            ],
        ),
        (
            "cuda",
            [
                ("does not work", "respike setup cuda", "cuda"),
                ("generates code only", "NVIDIA GPU and its driver.*generate_only", "nvidia-smi"),
                ("generates code only", "install the CUDA toolkit", "nvcc"),
            ],
        ),
    ],
)
def test_each_missing_part_is_named_until_the_engine_works(engine, steps, computer, capsys):
    for state, words, part in steps:
        with pytest.raises(InputError, match=words):
            Engine(engine).build(lambda: None)
        assert listed(capsys)[engine].startswith(state)
        computer(part)
    assert listed(capsys)[engine] == "works on Card 9000"


def test_the_list_tells_of_a_missing_compiler_and_of_jax_without_its_extra(computer, capsys, monkeypatch):
    assert listed(capsys)["crossbar"] == "works, with g++"
    computer("nvidia-smi")
    monkeypatch.setenv("CXX", "no-such-compiler")
    monkeypatch.setattr("importlib.metadata.entry_points", lambda **selection: [])
    states = listed(capsys)
    assert states["numpy"] == "works" and states["crossbar"].startswith("does not work: a C++ compiler")
    assert states["jax"].startswith("works on the CPU") and "[cuda]" in states["jax"]


def test_releases_that_brian2genn_cannot_use_are_refused(computer, monkeypatch, tmp_path):
    for part in "genn", "GeNN", "nvidia-smi":
        computer(part)
    computer("nvcc", output="Cuda compilation tools, release 13.0")
    with pytest.raises(InputError, match="CUDA 12 or older"):
        toolchain("genn", cpu=False)
    computer("GeNN", "5.1.0")
    with pytest.raises(InputError, match=r"cannot use GeNN 5\.1\.0"):
        toolchain("genn", cpu=True)
    monkeypatch.setenv("GENN_PATH", str(tmp_path))
    with pytest.raises(InputError, match="holds no GeNN"):
        toolchain("genn", cpu=True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["gen"], "did you mean 'genn'"), (["cuda", "--python", "nowhere"], "3.12 or 3.13, and nowhere is no Python")],
)
def test_a_setup_that_cannot_work_is_refused(arguments, words, computer):
    with pytest.raises(InputError, match=words):
        setup.main(arguments)


@pytest.mark.parametrize("is_named", [True, False], ids=["named", "on PATH behind a broken one"])
def test_a_failed_setup_names_its_cause_and_leaves_no_environment(is_named, computer, tmp_path, monkeypatch):
    computer("python3.12", output="pyenv: python3.12: command not found")
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{tmp_path}")
    monkeypatch.setenv("PYENV_ROOT", str(tmp_path))
    monkeypatch.setattr("sys.executable", "nowhere")
    python = tmp_path / "python3.12"
    python.write_text('#!/bin/sh\n[ "$1" = -c ] && echo 3.12 && exit\necho "Error: no venv module"; exit 1\n')
    python.chmod(0o755)
    with pytest.raises(InputError, match=r"could not be installed: Error: no venv module \(more in"):
        setup.main(["genn", "--python", str(python)] if is_named else ["genn"])
    assert not ENVIRONMENTS["genn"].exists


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["engine=genn", "engine.precision=single"], "double precision only"),
        (["engine=genn", "engine.cpu=true", "engine.name=cuda"], "cpu needs engine=genn"),
        (["engine=cuda", "engine.generate_only=true", "engine.name=jax"], "generate_only needs"),
    ],
)
def test_an_option_of_another_engine_is_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        run_of("experiment=querlioz2013_pairing", *overrides)


def test_a_missing_environment_is_one_line(tmp_path):
    done = respike("run", "experiment=querlioz2013_pairing", "engine=genn", cwd=tmp_path, RESPIKE_CACHE=str(tmp_path))
    assert "respike setup genn" in refusal(done)


def generated(engine, folder):
    environment(engine)
    choice = f"engine={engine}", "engine.generate_only=true"
    done = respike(*QUERLIOZ, *BRIEFLY, *choice, cwd=folder, CUDA_PATH=str(folder))  # which holds no nvcc
    assert done.returncode == 0, done.stderr
    return Path(json.loads(done.stdout)["project"])


def test_generate_only_writes_a_project_with_its_inputs_and_stores_no_run(tmp_path):
    project = generated("genn", tmp_path)
    assert project.parent == tmp_path / "results/projects" and not list(tmp_path.glob("results/runs/*/result.json"))
    assert '"inputs", 784,' in (project / "magicnetwork_model.cpp").read_text()
    assert (project / "stream.image").stat().st_size == 8 + 10 * 784
    file, dtype = json.loads((project / "files.json").read_text())["values"]["crossbar.G"]
    assert np.fromfile(project / file, dtype).mean() == pytest.approx(0.5, abs=0.01)


def test_cuda_is_generated_without_nvcc(tmp_path):
    project = generated("cuda", tmp_path)
    assert "__global__" in "".join(map(Path.read_text, project.glob("code_objects/crossbar_*.cu")))


def usable(engine):
    """GeNN and a GPU are on no package index, so CI skips as well."""
    if not (engine.cpu or graphics_card()):
        pytest.skip("needs an NVIDIA GPU")
    try:
        if engine.name == "genn":
            find_genn()
        ENVIRONMENTS[engine.name].create()
        toolchain(engine.name, engine.cpu)
    except InputError as lack:
        pytest.skip(str(lack))
    return engine


REAL = pytest.mark.parametrize(
    "engine", [Engine("genn", cpu=True), Engine("genn"), Engine("cuda")], ids=["genn-cpu", "genn-gpu", "cuda"]
)


@REAL
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_a_real_run_ends_as_in_brian2(engine, case):
    assert_same(gpu_cases.run(usable(engine), case), gpu_cases.run(Engine("brian2", "numpy"), case))


def test_genn_draws_the_random_numbers_that_the_seed_stands_for():
    wiring, structure, inputs, _ = learning()
    inputs["values"] |= {"inputs.phase_spread": 1, "inputs.jitter": 0.2}
    real, rewired = (engine.build(wiring, *structure) for engine in (usable(Engine("genn", cpu=True)), Rewired("genn")))
    state = real.run(**inputs, seed=5)
    assert_same(state, rewired.run(**inputs, seed=5))
    assert not np.array_equal(state["crossbar.G"], real.run(**inputs, seed=6)["crossbar.G"])


@REAL
def test_a_real_run_lands_in_the_store_with_the_result_of_brian2(engine, tmp_path):
    results = []
    for choice in [f"engine={usable(engine).name}", *["engine.cpu=true"] * engine.cpu], ["engine=numpy"]:
        done = respike(*QUERLIOZ, *BRIEFLY, *choice, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        results.append(json.loads(done.stdout))
    ours, stock = (np.load(tmp_path / "results/runs" / one["provenance"]["id"] / "arrays.npz") for one in results)
    assert results[0]["provenance"]["engine"] == engine.name
    assert results[0]["metrics"] == results[1]["metrics"] and results[0]["metrics"]["spikes_per_digit"] > 1
    np.testing.assert_allclose(ours["conductance"], stock["conductance"], rtol=1e-9)


@pytest.mark.skipif(not os.environ.get("RESPIKE_TEST_NVCC"), reason="RESPIKE_TEST_NVCC=1 compiles with nvcc")
def test_nvcc_compiles_and_links_the_querlioz_network(tmp_path):
    project = generated("cuda", tmp_path)
    done = subprocess.run(["make", "ARCH=sm_75", "OPTIMISE=-O0"], cwd=project, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    assert b"_run_kernel_crossbar_program_codeobject" in (project / "main").read_bytes()
