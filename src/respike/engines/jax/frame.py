"""The state of a batch during one time step."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import jax
import jax.numpy as jnp

from respike.engines.jax.capture import Unsupported


@dataclass(frozen=True)
class Layout:
    """What a compiled program depends on, besides the network and the shapes of its arrays."""

    steps: int
    batch: tuple[int, ...]
    shared: frozenset[str]  # the groups of which the whole batch has one
    keep: tuple[str, ...]
    delays: tuple[tuple[str, int], ...]  # of each pathway, in steps of its clock


def name_of(variable: Any) -> str:
    return f"{variable.owner.name}.{variable.name}"


@dataclass
class Frame:
    layout: Layout
    dt: float  # of the fastest clock
    step: jax.Array
    key: jax.Array
    streams: Mapping[str, jax.Array]
    before: Mapping[str, jax.Array]
    written: dict[str, jax.Array] = field(default_factory=dict)
    recorded: dict[str, jax.Array] = field(default_factory=dict)
    due: jax.Array | None = None  # whether the running block's clock ticks in this step; None for the fastest clock
    draws: int = 0

    def __getitem__(self, name: str) -> jax.Array:
        return self.written.get(name, self.before[name])

    def store(self, name: str, array: Any, size: int, where: Any = None) -> None:
        """Give a variable its new value, in every copy that has one of its own."""
        old, copies = self[name], self.copies(name.partition(".")[0])
        for condition in (where, self.due):
            array = array if condition is None else jnp.where(condition, array, old)
        if jnp.broadcast_shapes(jnp.shape(array), (*copies, size)) != (*copies, size):
            raise Unsupported(f"a statement that gives the shared {name} another value in each copy of a batch")
        self.written[name] = jnp.broadcast_to(jnp.asarray(array).astype(old.dtype), (*copies, size))

    def copies(self, group: str) -> tuple[int, ...]:
        return (1,) * len(self.layout.batch) if group in self.layout.shared else self.layout.batch

    def period(self, clock: Any) -> int:
        return round(clock.dt_ / self.dt)

    def ticks(self, clock: Any) -> jax.Array:
        """A slower clock shows the time of its next tick."""
        return -(-self.step // self.period(clock))

    def next_key(self) -> jax.Array:
        self.draws += 1
        return jax.random.fold_in(jax.random.fold_in(self.key, self.step), self.draws)
