"""What compiles and runs a generated project, or a line that says what is missing."""

import contextlib
import os
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from respike.engines.builds import compiler
from respike.engines.gpu.environments import ENVIRONMENTS
from respike.errors import InputError

_GENN = "GeNN 4.9 from https://github.com/genn-team/genn, and set GENN_PATH to its folder"
_GENERATE = "engine.generate_only=true writes the code without it"


@dataclass(frozen=True)
class Toolchain:
    identity: str  # differs where a build could not be shared
    commands: tuple[str, ...]  # for a shell in the project's folder


def toolchain(engine: str, cpu: bool) -> Toolchain:
    """Checks in the order in which a user would install things."""
    ENVIRONMENTS[engine].python()
    cxx, identity, variables = compiler(), [engine], {}
    if engine == "genn":
        genn, version = find_genn()
        identity.append(version)
    if not cpu:
        other = "engine.cpu=true runs GeNN without it" if engine == "genn" else _GENERATE
        if not (gpu := graphics_card()):
            raise InputError(f"engine={engine} needs an NVIDIA GPU and its driver, and nvidia-smi finds none; {other}")
        if not (nvcc := find_nvcc()):
            raise InputError(f"engine={engine} needs nvcc; install the CUDA toolkit, or set CUDA_PATH to it; {other}")
        release = _output(str(nvcc), "--version")
        if engine == "genn" and int(next(iter(re.findall(r"release (\d+)", release)), 0)) > 12:
            raise InputError(
                f"engine=genn needs CUDA 12 or older; install that toolkit and set CUDA_PATH to it; {other}"
            )
        identity += [gpu, release]
        if (nvcc.parents[1] / "include" / "cuda.h").exists():
            variables["CUDA_PATH"] = str(nvcc.parents[1])
    if engine == "cuda":
        return Toolchain(" ".join(identity), (shlex.join(["make", f"CXX={cxx}", f"NVCC={nvcc}"]),))
    prefix = shlex.join(["env", f"CXX={cxx}", *(f"{name}={value}" for name, value in variables.items())])
    return Toolchain(" ".join(identity), tuple(f"{prefix} {command}" for command in genn_commands(genn / "bin", cpu)))


def state_of(engine: str) -> str:
    """How far the engine works on this computer, and what it lacks."""
    try:
        toolchain(engine, cpu=False)
        return f"works on {graphics_card()}"
    except InputError as error:
        lack = str(error).removeprefix(f"engine={engine} ")
    if not ENVIRONMENTS[engine].exists:
        return f"does not work: {lack}"
    with contextlib.suppress(InputError):
        if engine == "genn" and toolchain(engine, cpu=True):
            return f"works on the CPU only: {lack}"
    return f"generates code only: {lack}"


def genn_commands(tools: Path, cpu: bool) -> tuple[str, str]:
    """GeNN turns the model into code for a backend, and make compiles that. CPATH, unlike -i, can hold a space."""
    generate = shlex.join([str(tools / "genn-buildmodel.sh"), *["-c"] * cpu, "magicnetwork_model.cpp"])
    return f'CPATH="$PWD:$PWD/brianlib/randomkit${{CPATH:+:$CPATH}}" {generate}', "make"


def find_genn() -> tuple[Path, str]:
    """Its folder and version."""
    script = shutil.which("genn-buildmodel.sh")
    if not (given := os.environ.get("GENN_PATH") or (script and Path(script).resolve().parents[1])):
        raise InputError(f"engine=genn needs GeNN itself; install {_GENN}; {_GENERATE}")
    folder = Path(given).expanduser().absolute()
    if not (folder / "bin" / "genn-buildmodel.sh").is_file() or not (folder / "version.txt").is_file():
        raise InputError(f"{folder} holds no GeNN; install {_GENN}")
    version = (folder / "version.txt").read_text().strip()
    if not version.startswith("4."):
        raise InputError(f"Brian2GeNN cannot use GeNN {version} in {folder}; install {_GENN}")
    return folder, version


def find_nvcc() -> Path | None:
    folder = os.environ.get("CUDA_PATH")
    found = shutil.which("nvcc", path=f"{folder}/bin") if folder else shutil.which("nvcc")
    found = found or (None if folder else shutil.which("nvcc", path="/usr/local/cuda/bin"))
    return Path(found).resolve() if found else None


def graphics_card() -> str:
    """The names of the NVIDIA GPUs, or nothing."""
    lines = _output("nvidia-smi", "--query-gpu=name", "--format=csv,noheader").splitlines()
    return ", ".join(sorted({line.strip() for line in lines}))


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return ""
