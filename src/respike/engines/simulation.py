"""What every engine makes of a network: something to run many times, each time from the same start."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from brian2 import Network, Quantity, prefs
from brian2.core.variables import ArrayVariable
from brian2.synapses.synapses import SynapticPathway
from brian2.units.fundamentalunits import fail_for_dimension_mismatch

from respike.engines.stream import Stream
from respike.errors import nearest

State = dict[str, np.ndarray]
Report = Callable[[float], None]


class Simulation(ABC):
    def __init__(self, network: Network, structure: tuple[Hashable, ...]) -> None:
        self._variables = dict(_variables(network))
        self._streams = {part.name: part for part in structure if isinstance(part, Stream)}

    def run(
        self,
        duration: Quantity,
        seed: int = 0,
        values: Mapping[str, Any] | None = None,
        streams: Mapping[str, np.ndarray] | None = None,
        report: Report | None = None,
    ) -> State:
        """Set `values`, such as `{"outputs.X": 0}`, run, and return every variable by such a name, in SI units.

        A state monitor's variable has a row for each step. `report` is called with the share that is done.
        """
        if (streams or {}).keys() != self._streams.keys():
            raise ValueError(f"the network reads the streams {sorted(self._streams)}, not {sorted(streams or {})}")
        rows = {name: self._streams[name].checked(array) for name, array in (streams or {}).items()}
        arrays = {name: self._checked(name, value) for name, value in (values or {}).items()}
        return self._run(float(duration), seed % 2**32, arrays, rows, report or (lambda share: None))

    @abstractmethod
    def _run(self, seconds: float, seed: int, values: State, streams: State, report: Report) -> State: ...

    def _checked(self, name: str, value: Any) -> np.ndarray:
        settable = [known for known, variable in self._variables.items() if not variable.read_only]
        if name not in settable:
            raise KeyError(f"the network has no variable {name} to set; the nearest is {nearest(name, settable)}")
        variable = self._variables[name]
        if isinstance(value, Quantity):
            fail_for_dimension_mismatch(value, variable.dim, f"{name} has another unit")
        return np.asarray(value).astype(variable.dtype).ravel()


def _variables(network: Network) -> Iterator[tuple[str, ArrayVariable]]:
    for part in network.sorted_objects:
        if isinstance(part, SynapticPathway):
            yield f"{part.name}.delay", part.variables["delay"]
            continue
        for name, variable in getattr(part, "variables", {}).items():
            if isinstance(variable, ArrayVariable) and variable.owner.name == part.name and not name.startswith("_"):
                yield f"{part.name}.{name}", variable


@contextmanager
def preferences(precision: str, target: str = "numpy") -> Iterator[None]:
    """Brian2's preferences for an engine, with the user's own put back afterwards."""
    wanted = {
        "core.default_float_dtype": {"single": np.float32, "double": np.float64}[precision],
        "codegen.target": target,
        # Brian2 would end the run early and return as if it were done.
        "core.stop_on_keyboard_interrupt": False,
    }
    before = {name: prefs[name] for name in wanted}
    prefs.update(wanted)
    try:
        yield
    finally:
        prefs.update(before)
