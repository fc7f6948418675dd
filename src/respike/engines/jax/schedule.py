"""One time step: what each of Brian2's templates does, on arrays."""

from collections.abc import Iterator
from typing import Any

import jax.numpy as jnp
import numpy as np
from brian2 import Clock
from brian2.core.variables import ArrayVariable
from brian2.groups.group import CodeRunner

from respike.engines.jax.capture import Block, Unsupported
from respike.engines.jax.connections import OWN, POST, PRE, connection
from respike.engines.jax.expressions import Value
from respike.engines.jax.frame import Frame, Layout, name_of
from respike.engines.jax.statements import Scope
from respike.engines.releases import has_step


class Schedule:
    def __init__(self, blocks: list[tuple[CodeRunner, Block]], dtype: Any) -> None:
        self.blocks, self._dtype = blocks, dtype
        for runner, _ in blocks:
            if not has_step(runner.clock):
                raise Unsupported(f"{runner.name}, which runs at listed times")
        self.dt = min(float(runner.clock.dt_) for runner, _ in blocks)
        self.pathways = [runner for runner, block in blocks if block.template == "synapses"]
        for runner, block in blocks:
            if not hasattr(self, f"_{block.template}"):
                raise Unsupported(f"{runner.name}, which is a {type(runner).__name__}")
            if not np.isclose(ratio := runner.clock.dt_ / self.dt, round(ratio)):
                raise Unsupported(f"{runner.name}, whose time step is no multiple of the shortest")
        self._groups = {runner.name: _evaluated_on(block) for runner, block in blocks}
        distinct = {group.name: group for group in self._groups.values()}
        self._connections = {name: connection(group) for name, group in distinct.items()}

    def initial(self) -> Iterator[tuple[str, np.ndarray]]:
        """The variables that the blocks use. One that is the same everywhere is a single number."""
        for runner, block in self.blocks:
            ends = [runner.source.variables[runner.eventspace_name]] if runner in self.pathways else []
            for variable in (*block.variables.values(), *ends):
                if isinstance(variable, ArrayVariable) and not isinstance(variable.owner, Clock):
                    if variable.name.startswith("_") and variable.name.endswith("space"):
                        yield name_of(variable), np.zeros(1, bool)  # a mask, where Brian2 has a list of events
                    elif (array := variable.get_value()).size and array.ndim == 1:
                        yield name_of(variable), compact(array)

    def queues(self, layout: Layout) -> dict[str, np.ndarray]:
        return {f"{name}._queue": np.zeros(1, bool) for name, steps in layout.delays if steps}

    def advance(self, frame: Frame) -> None:
        for runner, block in self.blocks:
            period = frame.period(runner.clock)
            frame.due = None if period == 1 else frame.step % period == 0
            getattr(self, f"_{block.template}")(frame, runner, block)

    def _scope(self, frame: Frame, runner: Any, block: Block, events: Value | None = None) -> Scope:
        return Scope(frame, block, self._connections[self._groups[runner.name].name], self._dtype, events)

    def _stateupdate(self, frame: Frame, runner: Any, block: Block) -> None:
        self._scope(frame, runner, block)

    def _threshold(self, frame: Frame, runner: Any, block: Block) -> None:
        scope, size = self._scope(frame, runner, block), len(block.owner)
        events = scope.array("_cond")
        frame.store(name_of(block.options["eventspace_variable"]), events, size)
        if block.options["_uses_refractory"]:
            frame.store(name_of(block.variables["not_refractory"]), False, size, events)
            frame.store(name_of(block.variables["lastspike"]), scope.array("t"), size, events)

    def _reset(self, frame: Frame, runner: Any, block: Block) -> None:
        self._scope(frame, runner, block, [{OWN: frame[name_of(block.options["eventspace_variable"])]}])

    def _spikegenerator(self, frame: Frame, runner: Any, block: Block) -> None:
        neurons, ticks, period = (block.variables[x].get_value() for x in ("neuron_index", "_timebins", "_period_bins"))
        now = frame.ticks(runner.clock) % period.item() if period.item() else frame.ticks(runner.clock)
        events = jnp.zeros(len(runner), bool).at[neurons].max(ticks == now)
        frame.store(name_of(block.variables["_spikespace"]), events, len(runner))

    def _synapses(self, frame: Frame, runner: Any, block: Block) -> None:
        space = runner.source.variables[runner.eventspace_name]
        events, size = frame[name_of(space)], len(space) - 1
        if steps := dict(frame.layout.delays)[runner.name]:
            name, batch = f"{runner.name}._queue", frame.layout.batch
            parts = (frame[name], steps * size), (events, size)
            line = jnp.concatenate([jnp.broadcast_to(part, (*batch, length)) for part, length in parts], -1)
            events = line[..., :size]
            frame.store(name, line[..., size:], steps * size)
        self._scope(frame, runner, block, [{PRE if runner.prepost == "pre" else POST: events}])

    def _summed_variable(self, frame: Frame, runner: Any, block: Block) -> None:
        scope, target = self._scope(frame, runner, block), block.options["_target_var"]
        total = scope.total(scope.read("_synaptic_var"), block.indices[runner.target_varname], target)
        start, stop, at = block.options["_target_start"], block.options["_target_stop"], np.arange(len(target))
        is_whole = start == 0 and stop in (-1, len(target))
        frame.store(name_of(target), total, len(target), None if is_whole else (start <= at) & (at < stop))

    def _statemonitor(self, frame: Frame, runner: Any, block: Block) -> None:
        self._record(frame, runner, block, runner.record)

    def _spikemonitor(self, frame: Frame, runner: Any, block: Block) -> None:
        events = self._own_events(frame, runner, block.options["eventspace_variable"])
        frame.store(f"{runner.name}.count", frame[f"{runner.name}.count"] + events, len(runner.source))
        frame.recorded[f"{runner.name}._events"] = events
        self._record(frame, runner, block, slice(runner.source.start, runner.source.stop))

    def _ratemonitor(self, frame: Frame, runner: Any, block: Block) -> None:
        events = self._own_events(frame, runner, block.variables["_spikespace"])
        frame.recorded[f"{runner.name}.rate"] = events.mean(-1, dtype=self._dtype) / float(runner.clock.dt_)

    def _own_events(self, frame: Frame, monitor: Any, space: Any) -> Any:
        events = jnp.broadcast_to(frame[name_of(space)], (*frame.layout.batch, len(space) - 1))
        return events[..., monitor.source.start : monitor.source.stop]

    def _record(self, frame: Frame, monitor: Any, block: Block, elements: Any) -> None:
        scope, size = self._scope(frame, monitor, block), len(self._groups[monitor.name])
        for name in monitor.record_variables:
            whole = jnp.broadcast_to(scope.array(f"_to_record_{name}"), (*frame.layout.batch, size))
            frame.recorded[f"{monitor.name}.{name}"] = whole[..., elements]


def compact(array: np.ndarray) -> np.ndarray:
    return array[..., :1] if (array == array[..., :1]).all() else array


def _evaluated_on(block: Block) -> Any:
    """A monitor evaluates its variables on a whole group, and then picks. A subgroup's events are its parent's."""
    if block.template == "spikemonitor":
        return getattr(block.owner.source, "source", block.owner.source)
    return block.owner.source if block.template.endswith("monitor") else block.owner
