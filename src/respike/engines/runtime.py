"""A network on Brian2's runtime device, through NumPy or Cython."""

import os
import shutil
import sysconfig
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

import brian2
import numpy as np
from brian2.devices.device import reset_device

from respike.engines.builds import compiler
from respike.engines.simulation import Report, Simulation, State, preferences
from respike.engines.stock import changed


def _cython_tools() -> dict[str, str]:
    """Cython calls the compiler that Python was built with. If that is absent, this environment names ours."""
    ours, tools = compiler(), {}
    for name in "CC", "CXX", "LDSHARED", "LDCXXSHARED":
        command, _, arguments = (sysconfig.get_config_var(name) or "").partition(" ")
        if command and name not in os.environ and not shutil.which(command):
            tools[name] = f"{ours} {arguments}"
    return tools


class RuntimeSimulation(Simulation):
    def __init__(
        self, target: str, precision: str, wiring: Callable[..., brian2.Network], structure: tuple[Hashable, ...]
    ) -> None:
        self._tools = _cython_tools() if target == "cython" else {}
        self._target, self._precision = target, precision
        with self._active():
            self._network = wiring(*structure)
            self._network.store()
        super().__init__(self._network, structure)

    def _run(self, seconds: float, seed: int, values: State, streams: State, report: Report) -> State:
        with self._active():
            self._network.restore()
            for name, value in values.items():
                array = self._variables[name].get_value()
                if value.size not in (1, array.size):
                    raise ValueError(f"{name} holds {array.size} values, not {value.size}")
                array[:] = value
            for name, rows in streams.items():
                self._streams[name].rows = rows
            brian2.seed(seed)
            self._network.run(
                seconds * brian2.second,
                namespace={},
                report=lambda elapsed, share, start, duration: report(share),
                report_period=1 * brian2.second,
            )
        return {name: np.array(variable.get_value()) for name, variable in self._variables.items()}

    @contextmanager
    def _active(self) -> Iterator[None]:
        brian2.set_device("runtime")
        try:
            with preferences(self._precision, self._target), changed(os.environ, self._tools):
                yield
        finally:
            reset_device()
