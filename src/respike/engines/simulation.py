"""What every engine makes of a network: something to run many times, each time from the same start."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Network, Quantity, prefs
from brian2.core.variables import ArrayVariable
from brian2.synapses.synapses import SynapticPathway
from brian2.units.fundamentalunits import fail_for_dimension_mismatch

from respike.engines.releases import has_step
from respike.engines.stock import changed
from respike.engines.stream import Stream
from respike.errors import InputError, nearest

State = dict[str, np.ndarray]
Report = Callable[[float], None]

_MOST_STEPS = 1e11  # hours for the smallest compiled network, and weeks for a usual one


@dataclass(frozen=True)
class Batch:
    shape: tuple[int, ...]
    keep: tuple[str, ...]
    shared: tuple[str, ...]


class Simulation(ABC):
    """A network that is ready to run, as `Engine.build` returns it. Each run starts from the state of the wiring."""

    compile_seconds = 0.0  # spent within runs so far, by an engine that compiles when it meets new shapes

    def __init__(self, network: Network, structure: tuple[Hashable, ...]) -> None:
        self._variables = dict(_variables(network))
        self._streams = {part.name: part for part in structure if isinstance(part, Stream)}
        clocks = [part.clock for part in network.sorted_objects if has_step(part.clock)]
        self._shortest_step = min((clock.dt_ for clock in clocks), default=np.inf)

    def run(
        self,
        duration: Quantity,
        seed: int = 0,
        values: Mapping[str, Any] | None = None,
        streams: Mapping[str, np.ndarray] | None = None,
        report: Report | None = None,
    ) -> State:
        """Simulate the network once.

        Parameters
        ----------
        duration
            The simulated time, with its unit.
        seed
            Of the random numbers that the equations draw.
        values
            What to set first, such as ``{"cells.tau": 20 * ms}``: one value for a whole group, or one for each
            element. A number without a unit counts in SI units.
        streams
            For the name of each `Stream` in the network, an array of its rows.
        report
            Is called now and then with the share of the run that is done, from 0 to 1.

        Returns
        -------
        dict
            Every variable at the end, under a name such as ``"cells.v"`` and in SI units. The variable of a state
            monitor has a row for each step.
        """
        arrays = {name: self._checked(name, value).ravel() for name, value in (values or {}).items()}
        rows = self._checked_streams(streams or {}, ())
        return self._run(self._seconds(duration), seed % 2**32, arrays, rows, report or (lambda share: None))

    def run_batch(
        self,
        duration: Quantity,
        shape: tuple[int, ...],
        seed: int = 0,
        values: Mapping[str, Any] | None = None,
        streams: Mapping[str, np.ndarray] | None = None,
        keep: Sequence[str] = (),
        shared: Sequence[str] = (),
    ) -> State:
        """Simulate an array of copies of the network.

        Parameters
        ----------
        duration
            The simulated time, with its unit.
        shape
            Of the array of copies, such as ``(100,)``.
        seed
            Of the random numbers that the equations draw. Each copy gets different ones.
        values, streams
            As for `run`. They may have the axes of `shape` in front, and broadcast as in NumPy.
        keep
            The names of the variables to return.
        shared
            The names of groups that exist once for all copies. What the copies add to their variables is summed.

        Returns
        -------
        dict
            The variables in `keep`, in SI units. They have the axes of `shape` in front, unless they are shared.
        """
        batch = Batch(tuple(shape), tuple(keep), tuple(shared))
        groups = sorted({name.partition(".")[0] for name in self._variables})
        for names, known in ((keep, list(self._variables)), (shared, groups)):
            for name in set(names) - set(known):
                raise KeyError(f"the network has no {name}; the nearest is {nearest(name, known)}")
        arrays = {name: np.atleast_1d(self._checked(name, value)) for name, value in (values or {}).items()}
        for name, array in arrays.items():
            _check_axes(name, array.shape[:-1], () if name.partition(".")[0] in shared else batch.shape)
        rows = self._checked_streams(streams or {}, batch.shape)
        return self._run_batch(self._seconds(duration), seed % 2**32, batch, arrays, rows)

    @abstractmethod
    def _run(self, seconds: float, seed: int, values: State, streams: State, report: Report) -> State: ...

    def _run_batch(self, seconds: float, seed: int, batch: Batch, values: State, streams: State) -> State:
        """One copy after another."""
        if batch.shared and np.prod(batch.shape) > 1:
            raise InputError("this engine cannot share weights among the samples of a batch; engine=jax can")

        def pick(arrays: State, own_axes: int, copy: tuple[int, ...]) -> State:
            whole = {name: np.broadcast_to(x, (*batch.shape, *x.shape[-own_axes:])) for name, x in arrays.items()}
            return {name: np.ascontiguousarray(array[copy]) for name, array in whole.items()}

        copies = []
        for number, copy in enumerate(np.ndindex(batch.shape)):
            own = pick(values, 1, copy), pick(streams, 2, copy)
            state = self._run(seconds, (seed + number) % 2**32, *own, lambda share: None)
            copies.append({name: state[name] for name in batch.keep})
        axes = {name: () if name.partition(".")[0] in batch.shared else batch.shape for name in batch.keep}
        return {
            name: np.reshape([copy[name] for copy in copies], (*axes[name], *copies[0][name].shape))
            for name in batch.keep
        }

    def _seconds(self, duration: Quantity) -> float:
        seconds = float(duration)
        if not 0 <= seconds < np.inf:
            raise InputError(f"the duration of a run must be finite and not negative, but is {seconds:g} s")
        if (steps := seconds / self._shortest_step) > _MOST_STEPS:
            raise InputError(
                f"a run of {seconds:g} s in steps of {self._shortest_step:g} s has {steps:.3g} steps, and the limit is "
                f"{_MOST_STEPS:g}; shorten the run, or lengthen the step"
            )
        return seconds

    def _checked_streams(self, streams: Mapping[str, np.ndarray], batch: tuple[int, ...]) -> State:
        if streams.keys() != self._streams.keys():
            raise ValueError(f"the network reads the streams {sorted(self._streams)}, not {sorted(streams)}")
        checked = {}
        for name, given in streams.items():
            rows = np.asarray(given)
            _check_axes(name, rows.shape[:-2], batch)
            flat = rows.reshape(-1, rows.shape[-1]) if rows.ndim > 2 else rows
            checked[name] = self._streams[name].checked(flat).reshape(rows.shape)
        return checked

    def _checked(self, name: str, value: Any) -> np.ndarray:
        settable = [known for known, variable in self._variables.items() if not variable.read_only]
        if name not in settable:
            raise KeyError(f"the network has no variable {name} to set; the nearest is {nearest(name, settable)}")
        variable = self._variables[name]
        if isinstance(value, Quantity):
            fail_for_dimension_mismatch(value, variable.dim, f"{name} has another unit")
        return np.asarray(value, variable.dtype)


def _check_axes(name: str, axes: tuple[int, ...], batch: tuple[int, ...]) -> None:
    if len(axes) > len(batch) or any(n not in (1, m) for n, m in zip(axes[::-1], batch[::-1], strict=False)):
        raise ValueError(f"{name} has the leading axes {axes}, which do not fit a batch of {batch}")


def _variables(network: Network) -> Iterator[tuple[str, ArrayVariable]]:
    for part in network.sorted_objects:
        if isinstance(part, SynapticPathway):
            yield f"{part.name}.delay", part.variables["delay"]
            continue
        for name, variable in getattr(part, "variables", {}).items():
            if isinstance(variable, ArrayVariable) and variable.owner.name == part.name and not name.startswith("_"):
                yield f"{part.name}.{name}", variable


def preferences(precision: str, target: str = "numpy") -> AbstractContextManager[None]:
    """Brian2's preferences for an engine, with the user's own put back afterwards."""
    wanted = {
        "core.default_float_dtype": {"single": np.float32, "double": np.float64}[precision],
        "codegen.target": target,
        # Brian2 would end the run early and return as if it were done.
        "core.stop_on_keyboard_interrupt": False,
    }
    return changed(prefs, wanted)
