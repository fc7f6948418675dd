"""A network as one compiled scan over time, for a batch of copies at once."""

import functools
import time
from collections.abc import Callable, Hashable
from typing import Any

import brian2
import jax
import jax.numpy as jnp
import numpy as np

from respike.engines.jax.capture import Unsupported, capture
from respike.engines.jax.frame import Frame, Layout
from respike.engines.jax.schedule import Schedule, compact
from respike.engines.simulation import Batch, Report, Simulation, State

Arrays = dict[str, jax.Array]


class JaxSimulation(Simulation):
    def __init__(self, precision: str, wiring: Callable[..., brian2.Network], structure: tuple[Hashable, ...]) -> None:
        self._network, blocks = capture(precision, wiring, structure)
        super().__init__(self._network, structure)
        self._schedule = Schedule(blocks, {"single": np.float32, "double": np.float64}[precision])
        self._initial = dict(self._schedule.initial())
        self._monitors = {runner.name: runner for runner, block in blocks if block.template.endswith("monitor")}
        self._program = jax.jit(self._scan, static_argnums=0)

    def export(self, seconds: float, batch: Batch, values: State, streams: State, platform: str) -> jax.export.Exported:
        """The lowered program for a platform such as `cuda`, which need not be present."""
        with jax.enable_x64():
            arguments = self._arguments(seconds, 0, batch, values, streams)
            return jax.export.export(self._program, platforms=[platform])(*arguments)

    def _run(self, seconds: float, seed: int, values: State, streams: State, report: Report) -> State:
        masks = [f"{name}._events" for name, monitor in self._monitors.items() if hasattr(monitor, "count")]
        state = self._run_batch(seconds, seed, Batch((), (*self._variables, *masks), ()), values, streams)
        for name, monitor in self._monitors.items():
            events = state.pop(f"{name}._events", None)
            if events is not None:  # from a raster to Brian2's lists
                state |= {f"{name}.{x}": state[f"{name}.{x}"][events] for x in monitor.record_variables}
                state[f"{name}.N"] = np.array([events.sum()])
            else:
                state[f"{name}.t"] = np.arange(_steps(seconds, monitor.clock.dt_)) * monitor.clock.dt_
                state[f"{name}.N"] = np.array([len(state[f"{name}.t"])])
        report(1)
        return state

    def _run_batch(self, seconds: float, seed: int, batch: Batch, values: State, streams: State) -> State:
        with jax.enable_x64():  # Brian2 keeps times in double precision, whatever the other variables have
            layout, *arrays = self._arguments(seconds, seed, batch, values, streams)
            began = time.perf_counter()
            compiled = self._program.lower(layout, *arrays).compile()  # JAX keeps it for the next call
            self.compile_seconds += time.perf_counter() - began
            final, recorded = compiled(*arrays)
        state = {}
        for name in batch.keep:
            group = name.partition(".")[0]
            if name in recorded:
                every = round(self._monitors[group].clock.dt_ / self._schedule.dt)
                state[name] = np.moveaxis(np.asarray(recorded[name])[::every], 0, len(batch.shape))
                continue
            start = self._variables[name].get_value()
            array = np.asarray(final[name]) if name in final else values.get(name, start)
            if group in batch.shared:
                state[name] = np.broadcast_to(array.ravel(), start.shape)
            else:
                state[name] = np.broadcast_to(array, (*batch.shape, *start.shape))
        return state

    def _arguments(self, seconds: float, seed: int, batch: Batch, values: State, streams: State) -> tuple[Any, ...]:
        delays = tuple((pathway.name, self._delay(pathway, values)) for pathway in self._schedule.pathways)
        layout = Layout(_steps(seconds, self._schedule.dt), batch.shape, frozenset(batch.shared), batch.keep, delays)
        for name, array in values.items():
            if array.shape[-1] not in (1, size := len(self._variables[name])):
                raise ValueError(f"{name} holds {size} values, not {array.shape[-1]}")
        # A constant that is the same everywhere need not be read from memory for each element.
        values = {name: compact(x) if self._variables[name].constant else x for name, x in values.items()}
        start = {name: values.get(name, array) for name, array in self._initial.items()} | self._schedule.queues(layout)

        def ranked(arrays: State, own_axes: int) -> State:
            rank = len(batch.shape) + own_axes
            return {name: array.reshape((1,) * (rank - array.ndim) + array.shape) for name, array in arrays.items()}

        return layout, ranked(start, 1), ranked(streams, 2), np.uint32(seed)

    def _delay(self, pathway: Any, values: State) -> int:
        seconds = values.get(f"{pathway.name}.delay", pathway.variables["delay"].get_value())
        steps = np.unique(np.round(seconds / pathway.clock.dt_))
        if len(steps) > 1:
            raise Unsupported(f"the unequal delays of {pathway.name}")
        return int(steps.sum())

    def _scan(self, layout: Layout, start: Arrays, streams: Arrays, seed: jax.Array) -> tuple[Arrays, Arrays]:
        def step(changing: Arrays, number: jax.Array) -> tuple[Arrays, Arrays]:
            frame = Frame(layout, self._schedule.dt, number, jax.random.key(seed), streams, {**start, **changing})
            self._schedule.advance(frame)
            return frame.written, _kept(frame.recorded, layout)

        written, _ = jax.eval_shape(functools.partial(step, {}), np.int64(0))
        changing = {name: jnp.broadcast_to(start[name], like.shape) for name, like in written.items()}
        final, recorded = jax.lax.scan(step, changing, jnp.arange(layout.steps))
        return _kept(final, layout), recorded


def _kept(arrays: Arrays, layout: Layout) -> Arrays:
    """Whatever only the others need is then not computed."""
    return {name: array for name, array in arrays.items() if name in layout.keep}


def _steps(seconds: float, dt: float) -> int:
    """As Brian2 counts them: rounded up, unless the duration is within rounding of a whole number."""
    return int(np.ceil(seconds / dt - 1e-4))
