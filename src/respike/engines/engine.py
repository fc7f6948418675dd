"""The choice of an engine."""

import functools
import gc
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Literal

from brian2 import Network

from respike.engines.crossbar import CrossbarDevice
from respike.engines.gpu.simulation import GpuSimulation
from respike.engines.runtime import RuntimeSimulation
from respike.engines.simulation import Simulation
from respike.engines.standalone import StandaloneSimulation
from respike.engines.stock import StockDevice

# With these flags a neuron's arithmetic is the same in every lane of a vector, and in a loop's scalar remainder.
_SAME_IN_EVERY_LANE = ("-fno-associative-math", "-fno-reciprocal-math")
_DEVICES: dict[str, Callable[[], StockDevice]] = {
    "brian2": StockDevice,
    "crossbar": functools.partial(CrossbarDevice, _SAME_IN_EVERY_LANE),
}
_GPU = ("genn", "cuda")


@dataclass(frozen=True)
class Engine:
    """What turns a Brian2 network into running code.

    Parameters
    ----------
    name
        ``"crossbar"`` is Brian2's C++ standalone device with faster templates, ``"brian2"`` is stock Brian2, ``"jax"``
        runs batches as array code, and ``"genn"`` and ``"cuda"`` generate code for a GPU.
    target
        For ``"brian2"``: compile a program (``"standalone"``), or use the ``"numpy"`` or ``"cython"`` runtime.
    precision
        Of the floating-point variables: 32 bits (``"single"``) or 64 (``"double"``).
    generate_only
        For ``"genn"`` and ``"cuda"``: write the project to ``results/projects/``, and stop.
    cpu
        For ``"genn"``: run on GeNN's CPU backend.
    """

    name: Literal["crossbar", "brian2", "jax", "genn", "cuda"] = "crossbar"
    target: Literal["standalone", "numpy", "cython"] = "standalone"
    precision: Literal["single", "double"] = "double"
    generate_only: bool = False
    cpu: bool = False

    def __post_init__(self) -> None:
        if self.name != "brian2" and self.target != "standalone":
            raise ValueError(f"the target {self.target} needs engine=brian2")
        if self.generate_only and self.name not in _GPU:
            raise ValueError("generate_only needs engine=genn or engine=cuda")
        if self.cpu and self.name != "genn":
            raise ValueError("cpu needs engine=genn")
        if self.name in _GPU and self.precision != "double":
            raise ValueError(f"{self.name} runs in double precision only")

    @property
    def connects_at_run_time(self) -> bool:
        """Whether `Synapses.connect` can read a stream."""
        return self.name in _DEVICES and self.target == "standalone"

    def build(self, wiring: Callable[..., Network], *structure: Hashable) -> Simulation:
        """Make a network ready to run. It is built once in a process, and compiled once on a computer.

        Parameters
        ----------
        wiring
            A function that returns the network. Every Brian2 object in it has a name, and its constants in
            ``namespace=``.
        *structure
            The arguments of `wiring`: what needs a build of its own, such as the size of a group, and each `Stream`.
        """
        return _build(self, wiring, structure)


@functools.lru_cache(maxsize=16)
def _build(engine: Engine, wiring: Callable[..., Network], structure: tuple[Hashable, ...]) -> Simulation:
    gc.collect()  # Brian2 numbers a name that a dead network still holds, and a new name would be a new build
    if engine.name == "jax":
        from respike.engines.jax import JaxSimulation  # importing JAX takes a second

        return JaxSimulation(engine.precision, wiring, structure)
    if engine.name in _GPU:
        return GpuSimulation(engine.name, wiring, structure, engine.cpu, engine.generate_only)
    if engine.target == "standalone":
        return StandaloneSimulation(_DEVICES[engine.name](), engine.precision, wiring, structure)
    return RuntimeSimulation(engine.target, engine.precision, wiring, structure)
