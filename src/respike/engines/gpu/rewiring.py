"""A network rewired for an engine: its plan, and the way of values into that plan and of results out of it."""

import math
from collections.abc import Mapping

import numpy as np
from brian2.core.variables import ArrayVariable

from respike.engines.gpu.describe import Description
from respike.engines.gpu.kernels import in_kernels
from respike.engines.gpu.phases import Phases
from respike.engines.gpu.portable.plan import Operation
from respike.engines.simulation import State


class Rewiring:
    """For one run. `values` replace those of the network's `variables`."""

    def __init__(
        self, engine: str, description: Description, variables: Mapping[str, ArrayVariable], values: State
    ) -> None:
        self._description, self._dt = description, description.plan.dt
        self._start = {name: np.array(variable.get_value()) for name, variable in variables.items()}
        for name, value in values.items():
            if value.size not in (1, self._start[name].size):
                raise ValueError(f"{name} holds {self._start[name].size} values, not {value.size}")
            self._start[name][:] = value
        # The network's name for each of the plan's arrays. Brian2's hidden arrays have none.
        named = {(variable.owner.name, variable.name): name for name, variable in variables.items()}
        self._names = {key: named.get((one.owner.name, one.name), "") for key, one in description.origins.items()}

        pathways = [operation for operation in description.plan.operations if operation.kind == "pathway"]
        self._names |= {f"{pathway.name}.delay": f"{pathway.name}.delay" for pathway in pathways}
        self._delays = {pathway.name: self._initial(f"{pathway.name}.delay", pathway.group) for pathway in pathways}
        if engine == "genn":
            steps = {name: np.rint(delay / self._dt).astype(np.int64) for name, delay in self._delays.items()}
            phases = Phases(description.plan, {name: int(delay.max()) for name, delay in steps.items()})
            self.plan, self._phases, self._spikes_at = phases.plan, phases.count, phases.spikes_at
            self._delays = {f"{one.group}.aux_{one.name}_delay": steps[one.name] for one in pathways}
        else:
            self.plan, self._phases, self._spikes_at = in_kernels(description.plan), 1, {}
            self._delays = {f"{name}.delay": delay for name, delay in self._delays.items()}

    def steps(self, seconds: float) -> int:
        """Of the rewired plan. Like Brian2, it finishes a step that has begun."""
        return math.ceil(seconds / self._dt - 1e-4) * self._phases

    def values(self, seed: int) -> State:
        """Every array of the plan, at the start."""
        rng, arrays = np.random.default_rng(seed), {}
        for name, group in self.plan.groups.items():
            for variable, dtype in group.variables.items():
                key = f"{name}.{variable}"
                if variable == f"aux_{name}_key":
                    arrays[key] = rng.integers(2**63, size=group.size)
                else:
                    arrays[key] = self._initial(key, name) if key in self._names else np.zeros(group.size, dtype)
        return arrays | self._delays

    def results(self, arrays: State) -> State:
        """The network's variables, from the plan's at the end."""
        state = {name: array.copy() for name, array in self._start.items()}
        for key, name in self._names.items():
            if name and key in arrays and not name.endswith(".delay"):
                order = self._description.orders[key.partition(".")[0]]
                state[name][:] = arrays[key][np.argsort(order)][: state[name].size]  # a shared one has a single value
        for operation in self._description.plan.operations:
            if operation.kind in ("spikes", "trace"):
                recorded = (
                    self._spikes(operation, arrays) if operation.kind == "spikes" else self._trace(operation, arrays)
                )
                for variable, array in (recorded | {"N": np.array([len(recorded["t"])])}).items():
                    if (name := f"{operation.name}.{variable}") in state:
                        state[name] = array.astype(state[name].dtype)
        return state

    def _initial(self, key: str, group: str) -> np.ndarray:
        array = self._start[self._names[key]] if self._names[key] else self._description.origins[key].get_value()
        order = self._description.orders[group]
        return np.broadcast_to(array, order.shape)[order]

    def _spikes(self, monitor: Operation, arrays: State) -> State:
        span, index = self._description.spans[monitor.name], arrays[f"{monitor.name}.i"]
        step, phase = np.divmod(np.rint(arrays[f"{monitor.name}.t"] / self.plan.dt).astype(np.int64), self._phases)
        is_seen = (phase == self._spikes_at.get(monitor.name, 0)) & (index >= span.start) & (index < span.stop)
        order = np.lexsort((index, step))  # a GPU lists the spikes of one step in any order
        order = order[is_seen[order]]
        copies = self._description.copies[monitor.name]
        return {
            **{variable: arrays[f"{monitor.name}.{copy}"][order] for variable, copy in copies.items()},
            "i": index[order] - span.start,
            "t": step[order] * self._dt,
            "count": np.bincount(index[order] - span.start, minlength=len(span)),
        }

    def _trace(self, monitor: Operation, arrays: State) -> State:
        """Each recorded row is that of the turn before, and the last one is still in the group."""
        state = {}
        for variable, copy in self._description.copies[monitor.name].items():
            rows = arrays[f"{monitor.name}.{copy}"].reshape(-1, len(monitor.elements))
            state[variable] = np.vstack([rows, arrays[f"{monitor.group}.{copy}"][monitor.elements]])[1:]
        return state | {"t": np.arange(len(rows)) * (monitor.every * self._dt)}
