"""A network as a compiled program that takes its duration, seed, values and streams at run time."""

import os
import subprocess
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path

import brian2
import numpy as np
from brian2.core.names import Nameable
from brian2.core.tracking import InstanceFollower, InstanceTrackerSet
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice
from brian2.devices.device import reset_device

from respike.engines import builds
from respike.engines.simulation import Report, Simulation, State, preferences
from respike.engines.stock import distinct
from respike.errors import InputError

_RUNNER = Path(__file__).with_name("templates") / "runner.h"


@contextmanager
def _own_names() -> Iterator[None]:
    """Brian2 numbers a name that any other network in the process holds, and a new name would be a new build."""
    others = InstanceFollower.instance_sets[Nameable]
    InstanceFollower.instance_sets[Nameable] = InstanceTrackerSet()
    try:
        yield
    finally:
        InstanceFollower.instance_sets[Nameable] = others


class StandaloneSimulation(Simulation):
    def __init__(
        self,
        device: CPPStandaloneDevice,
        precision: str,
        wiring: Callable[..., brian2.Network],
        structure: tuple[Hashable, ...],
    ) -> None:
        builds.compiler()
        brian2.set_device(device, build_on_run=False)
        try:
            with preferences(precision), _own_names(), builds.scratch() as project:
                network = wiring(*structure)
                super().__init__(network, structure)
                self._generate(device, network, project)
                self._folder = builds.compiled(project)
        finally:
            reset_device()
        self._environment = device.run_environment_variables
        self._files = {name: device.get_array_filename(variable) for name, variable in self._variables.items()}
        device.reinit()

    def _generate(self, device: CPPStandaloneDevice, network: brian2.Network, project: Path) -> None:
        device.insert_code("main", '#include "runner.h"')
        for name, variable in sorted(self._variables.items()):
            if not variable.read_only:
                array = device.get_array_name(variable, access_data=False)
                data, count = (f"{array}.data()", f"{array}.size()") if variable.dynamic else (array, f"_num_{array}")
                names = f'"{name}", "value.{distinct(name)}"'
                device.insert_code("main", f"_assign({names}, (char*){data}, {count}, sizeof *{data});")
        queued = len(device.main_queue)
        network.run(0 * brian2.second, namespace={})
        # Brian2 sets its clocks to zero, which they are, in an order that would give each process a build of its own.
        clocks = {part.clock for part in network.sorted_objects}
        times = {device.get_array_name(clock.variables[name]) for clock in clocks for name in ("t", "timestep")}
        device.main_queue[queued:] = [
            (action, arguments)
            for action, arguments in device.main_queue[queued:]
            if action != "set_by_single_value" or arguments[0] not in times
        ]
        # Brian2 writes the duration into the program. The runner takes it from the environment instead.
        (lines,) = [arguments[1] for action, arguments in device.main_queue if action == "run_network"]
        lines[:] = [f"_run({network.name});" if line.startswith(f"{network.name}.run(") else line for line in lines]
        device.headers += ["<csignal>", "<sys/time.h>", "<unistd.h>"]  # for the runner
        device.build(directory=str(project), compile=False, run=False)
        (project / _RUNNER.name).write_text(_RUNNER.read_text())

    def _run(self, seconds: float, seed: int, values: State, streams: State, report: Report) -> State:
        with builds.scratch() as folder:
            for name, array in values.items():
                (folder / f"value.{distinct(name)}").write_bytes(array.data)
            for name, rows in streams.items():
                (folder / f"stream.{distinct(name)}").write_bytes(rows.data)
            self._execute(folder, {"RESPIKE_SECONDS": repr(seconds), "RESPIKE_SEED": str(seed)}, report)
            return {name: self._read(name, folder) for name in self._variables}

    def _execute(self, folder: Path, environment: dict[str, str], report: Report) -> None:
        command = [str(self._folder / "main"), "--results_dir", f"{folder}{os.sep}"]
        environment = {**os.environ, **self._environment, **environment, "RESPIKE_PARENT": str(os.getpid())}
        messages = []
        with subprocess.Popen(
            command, cwd=self._folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        ) as program:
            try:
                for line in program.stdout or ():
                    if line.startswith("done "):
                        report(min(float(line.split()[1]), 1))
                    else:
                        messages.append(line.strip())
            except BaseException:
                program.kill()
                raise
        if program.returncode == 3:
            raise ValueError(messages[-1])
        if program.returncode:
            raise InputError(f"the simulation stopped with status {program.returncode}. {' '.join(messages)}")
        # Brian2 ignores a failed write. This file comes last, so it is whole only if the others are.
        last = folder / "last_run_info.txt"
        if not last.exists() or not last.read_text().endswith("\n"):
            raise builds.no_room()
        report(1)

    def _read(self, name: str, folder: Path) -> np.ndarray:
        variable = self._variables[name]
        array = np.fromfile(folder / self._files[name], variable.dtype)
        return array.reshape(-1, variable.size[1]) if isinstance(variable.size, tuple) else array
