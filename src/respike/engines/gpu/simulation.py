"""A network as a program of GeNN or Brian2CUDA, which takes its duration, seed, values and streams at run time."""

import hashlib
import json
import os
import shlex
import shutil
import subprocess
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path

import brian2
import numpy as np
from brian2.devices.device import reset_device

from respike.engines import builds
from respike.engines.gpu.describe import describe
from respike.engines.gpu.environments import ENVIRONMENTS
from respike.engines.gpu.portable.plan import Plan
from respike.engines.gpu.rewiring import Rewiring
from respike.engines.gpu.statements import Unsupported
from respike.engines.gpu.toolchains import genn_commands, toolchain
from respike.engines.simulation import Report, Simulation, State, preferences
from respike.engines.stock import distinct
from respike.errors import InputError, ProjectWritten
from respike.system.files import cache_folder

_PROJECTS = Path("results", "projects")  # where `engine.generate_only=true` leaves a project
_PORTABLE = Path(__file__).with_name("portable")
_MOST_GENN_STEPS = 2**31 - 1


class RewiredSimulation(Simulation):
    """The part that needs no other environment. A subclass runs the plan."""

    def __init__(self, engine: str, wiring: Callable[..., brian2.Network], structure: tuple[Hashable, ...]) -> None:
        self._engine = engine
        brian2.set_device("runtime")
        try:
            with preferences("double"), self._refusals():
                self._network = wiring(*structure)
                super().__init__(self._network, structure)
                self._description = describe(self._network)
        finally:
            reset_device()

    def rewired(self, values: State) -> Rewiring:
        with self._refusals():
            return Rewiring(self._engine, self._description, self._variables, values)

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        try:
            yield
        except Unsupported as construct:
            raise Unsupported(f"engine={self._engine} cannot run {construct}; engine=numpy can") from None


class GpuSimulation(RewiredSimulation):
    def __init__(
        self,
        engine: str,
        wiring: Callable[..., brian2.Network],
        structure: tuple[Hashable, ...],
        cpu: bool,
        generate_only: bool,
    ) -> None:
        self._cpu, self._toolchain = cpu, None if generate_only else toolchain(engine, cpu)
        self._generate = shlex.join([str(ENVIRONMENTS[engine].python()), "-E", "-m", f"portable.{engine}"])
        super().__init__(engine, wiring, structure)
        if not generate_only:
            self._build(self.rewired({}).plan)  # now, so that a run's time is free of it

    def _run(self, seconds: float, seed: int, values: State, streams: State, report: Report) -> State:
        rewiring, streams = self.rewired(values), streams | self._description.streams
        steps = rewiring.steps(seconds)
        if self._engine == "genn" and steps > _MOST_GENN_STEPS:
            raise InputError(f"engine=genn counts to {_MOST_GENN_STEPS:,} steps, and this run needs {steps:,}")
        duration = repr(steps * rewiring.plan.dt)
        variables = {"RESPIKE_SECONDS": duration, "RESPIKE_SEED": str(seed)} if self._engine == "cuda" else {}
        arguments = ["run", duration] if self._engine == "genn" else []
        if self._toolchain is None:
            command = shlex.join(["env", *map("=".join, variables.items()), "./main", *arguments])
            raise ProjectWritten(self._write(rewiring.plan, rewiring.values(seed), streams, command))

        build = self._build(rewiring.plan)
        files = json.loads((build / "files.json").read_text())
        with builds.scratch() as folder:
            # The program finds its arrays and its library by relative names.
            shutil.copytree(build / "static_arrays", folder / "static_arrays")
            (folder / "magicnetwork_model_CODE").symlink_to(build / "magicnetwork_model_CODE")
            (folder / "results").mkdir()
            _write_inputs(folder, files, rewiring.values(seed), streams)
            _execute([str(build / "main"), *arguments], folder, variables, report)
            arrays = {name: np.fromfile(folder / file, dtype) for name, (file, dtype) in files["results"].items()}
        return rewiring.results(arrays)

    def _build(self, plan: Plan) -> Path:
        assert self._toolchain is not None
        with builds.scratch() as project:
            _prepare(project, plan)
            identity = f"{self._toolchain.identity} {ENVIRONMENTS[self._engine].requirements}"
            return builds.compiled(project, [self._generate, *self._toolchain.commands], identity)

    def _write(self, plan: Plan, values: State, streams: State, command: str) -> Path:
        """A project that needs only its toolchain, with the inputs of this run."""
        with builds.scratch() as project:
            _prepare(project, plan)
            if cause := builds.make(project, [self._generate]):
                log = (project / "make.log").replace(cache_folder() / f"{self._engine}.log")
                raise InputError(f"code generation failed: {cause} (more in {log})")
            shutil.rmtree(project / _PORTABLE.name)
            _write_inputs(project, json.loads((project / "files.json").read_text()), values, streams)
            for_genn = ['PATH="${GENN_PATH:+$GENN_PATH/bin:}$PATH"', *genn_commands(Path(), self._cpu)]
            steps = for_genn if self._engine == "genn" else ['make "$@"']
            (project / "run.sh").write_text("\n".join(["set -e", 'cd "$(dirname "$0")"', *steps, command, ""]))
            inputs = [*project.glob("static_arrays/*"), *project.glob("stream.*"), *project.glob("*.sh")]
            digest = hashlib.sha256(b"".join(map(Path.read_bytes, [project / "plan.json", *sorted(inputs)])))
            folder = _PROJECTS.absolute() / f"{self._engine}-{digest.hexdigest()[:8]}"
            shutil.copytree(project, folder, dirs_exist_ok=True)
        return folder


def _prepare(project: Path, plan: Plan) -> None:
    """The generator goes with the plan, so the hash of a build covers both."""
    plan.save(project)
    shutil.copytree(_PORTABLE, project / _PORTABLE.name, ignore=shutil.ignore_patterns("__pycache__"))


def _write_inputs(folder: Path, files: dict[str, dict[str, list[str]]], values: State, streams: State) -> None:
    for name, (file, dtype) in files["values"].items():
        (folder / file).write_bytes(np.ascontiguousarray(values[name], dtype).data)
    for name, rows in streams.items():
        with (folder / f"stream.{distinct(name)}").open("wb") as stream:
            stream.writelines([np.int64(len(rows)).tobytes(), rows.data])


def _execute(command: list[str], folder: Path, variables: dict[str, str], report: Report) -> None:
    last_lines: deque[str] = deque(maxlen=3)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=folder, env=os.environ | variables, **pipes) as program:  # type: ignore[call-overload]
        try:
            for line in program.stdout:
                if line.startswith("done "):
                    report(min(float(line.split()[1]), 1))
                elif line.strip():
                    last_lines.append(line.strip())
        except BaseException:
            program.kill()
            raise
    if program.returncode:
        raise InputError(f"the simulation stopped with status {program.returncode}. {' '.join(last_lines)}")
    # A failed write passes in silence. This file comes last, so it is whole only if the others are.
    last = folder / "results" / "last_run_info.txt"
    if not last.exists() or not last.read_text().endswith("\n"):
        raise builds.no_room()
    report(1)
