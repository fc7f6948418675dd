"""Runs the statements of one block on the state of a batch."""

import ast
import functools
import operator
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from brian2 import Clock, TimedArray
from brian2.core.functions import DEFAULT_FUNCTIONS
from brian2.core.variables import ArrayVariable, Constant
from brian2.utils.stringtools import get_identifiers

from respike.engines.jax.capture import Block, Unsupported
from respike.engines.jax.connections import OWN, POST, PRE, Connection
from respike.engines.jax.expressions import FUNCTIONS, SCALAR, Algebra, Value, roles
from respike.engines.jax.frame import Frame, name_of
from respike.engines.stream import Stream, Table

_IN_PLACE = {
    "+=": ast.Add,
    "-=": ast.Sub,
    "*=": ast.Mult,
    "/=": ast.Div,
    "//=": ast.FloorDiv,
    "%=": ast.Mod,
    "**=": ast.Pow,
}
_DRAWS = {"rand": jax.random.uniform, "randn": jax.random.normal}


class Scope:
    """`events` limits the statements to the elements, or the synapses, at which something happened."""

    def __init__(self, frame: Frame, block: Block, connection: Connection, dtype: Any, events: Value | None = None):
        self._frame, self._block, self._connection, self._dtype, self._events = frame, block, connection, dtype, events
        self._algebra = Algebra(connection, dtype, self.read, self._call)
        self._locals: dict[str, Value] = {}
        for statement in block.statements:
            self._is_scalar = statement.scalar
            value = self._algebra.evaluate(statement.expr)
            if isinstance(block.variables.get(statement.var), ArrayVariable):
                self._write(statement.var, statement.op, value)
            else:
                self._locals[statement.var] = self._combined(statement.var, statement.op, value)

    def array(self, name: str) -> jax.Array:
        return self._ranked(self._algebra.array(self.read(name)))

    def read(self, name: str) -> Value:
        if name in self._locals:
            return self._locals[name]
        variable = self._block.variables[name]
        if isinstance(variable, Constant):
            return [{SCALAR: np.asarray(variable.get_value()).item()}]
        if isinstance(variable.owner, Clock):
            ticks, dt = self._frame.ticks(variable.owner), float(variable.owner.dt_)
            return [{SCALAR: {"dt": dt, "timestep": ticks, "t": ticks * dt}[variable.name]}]
        array, index = self._frame[name_of(variable)], self._block.indices[name]
        if variable.name == "i" and variable.read_only:  # known beforehand, so that `_pick` can see through it
            array = variable.get_value()
        if variable.scalar or index == SCALAR:
            return [{SCALAR: array}]
        if index in self._connection.sizes:
            return [{index: array}]
        if index == OWN or index not in self._block.variables:
            raise Unsupported(f"the variable {name} in {self._connection.name}")
        return self._algebra.apply(functools.partial(self._pick, array), self.read(index))

    def total(self, value: Value, to: str, variable: Any) -> jax.Array:
        """A value summed over the synapses at each element of `to`, and over the batch if it shares `variable`."""
        frame, sums = self._frame, []
        dtype = jnp.result_type(variable.dtype, *(x for term in value for x in term.values()))
        dtype = self._dtype if jnp.issubdtype(dtype, jnp.floating) else dtype
        for term in value:
            factors = {role: self._ranked(x).astype(dtype) for role, x in term.items()}
            others = [role for role in self._connection.sizes if role != to]
            carrier = min(
                (role for role in others if role in factors), key=self._connection.sizes.__getitem__, default=others[-1]
            )
            factors[carrier] = factors.get(carrier, 1) * factors.pop(SCALAR, self._ranked(jnp.ones((), dtype)))
            is_of_copies = self._connection.name not in frame.layout.shared or bool({PRE, POST} & term.keys())
            over_batch = variable.owner.name in frame.layout.shared and is_of_copies
            outside = factors.pop(to, 1)
            if over_batch:
                factors[carrier] = jnp.broadcast_to(factors[carrier], (*frame.layout.batch, factors[carrier].shape[-1]))
            sums.append(outside * self._connection.total(factors, to, over_batch))
        return functools.reduce(operator.add, sums)

    def _combined(self, name: str, op: str, value: Value) -> Value:
        return self._algebra.arithmetic(_IN_PLACE[op], self.read(name), value) if op in _IN_PLACE else value

    def _write(self, name: str, op: str, value: Value) -> None:
        frame, algebra, variable = self._frame, self._algebra, self._block.variables[name]
        key, size, role = name_of(variable), len(variable), self._block.indices[name]
        guard = None if name in self._block.unconditional else variable.conditional_write
        allowed = None if guard is None or guard.name in self._block.unconditional else frame[name_of(guard)]
        on_synapses = PRE in self._connection.sizes
        is_shared_by_synapses = on_synapses and role not in (OWN, SCALAR)
        if is_shared_by_synapses:
            self._check_order(name, value)
        if on_synapses and role != SCALAR and op in ("+=", "-="):
            change = self.total(algebra.multiply(value, self._events) if self._events else value, role, variable)
            frame.store(key, frame[key] + change if op == "+=" else frame[key] - change, size, allowed)
            return
        new, hit = algebra.array(self._combined(name, op, value), role), None
        if is_shared_by_synapses:
            hit = self.total(algebra.multiply(self._events or [{SCALAR: 1}], [{SCALAR: 1.0}]), role, variable) > 0
        elif self._events and role != SCALAR:
            hit = algebra.array(self._events)
        if role not in self._connection.sizes and role != SCALAR:  # of a subgroup, or linked
            at = self._block.variables[role].get_value()
            old = jnp.broadcast_to(frame[key], (*frame.copies(variable.owner.name), size))
            new, hit = old.at[..., at].set(new if hit is None else jnp.where(hit, new, old[..., at])), None
        frame.store(key, new, size, hit if allowed is None else allowed if hit is None else allowed & hit)

    def _check_order(self, name: str, value: Value) -> None:
        """Many synapses may write one variable only if the order in which they do so cannot matter."""
        variables, role, statements = self._block.variables, self._block.indices[name], self._block.statements
        read = {other for statement in statements for other in get_identifiers(statement.expr)}
        is_read = any(variables.get(other) is variables[name] for other in read)
        ops = {statement.op for statement in statements if variables.get(statement.var) is variables[name]}
        commutes = ops <= {"+=", "-="} or (ops == {"="} and roles(value) <= {role})
        if is_read or not commutes or role not in self._connection.sizes:
            raise Unsupported(f"the write to {name} in {self._connection.name}, which depends on the synapses' order")

    def _call(self, name: str, *arguments: Value) -> Value:
        function = self._block.variables[name]
        if isinstance(function, Table):
            return self._algebra.apply(
                functools.partial(self._pick, self._frame.streams[function.name][..., 0]), *arguments
            )
        if isinstance(function, Stream):
            return self._algebra.apply(functools.partial(self._stream, function), *arguments)
        if isinstance(function, TimedArray):
            return self._algebra.apply(functools.partial(_timed, function), *arguments)
        if function is DEFAULT_FUNCTIONS.get(name) and name in FUNCTIONS:
            return self._algebra.apply(FUNCTIONS[name], *arguments)
        if function is DEFAULT_FUNCTIONS.get(name) and name in _DRAWS and OWN in self._connection.sizes:
            role, size = (SCALAR, 1) if self._is_scalar else (OWN, self._connection.sizes[OWN])
            shape = (*self._frame.copies(self._connection.name), size)
            return [{role: _DRAWS[name](self._frame.next_key(), shape, self._dtype)}]
        raise Unsupported(f"the function {name} in {self._connection.name}")

    def _stream(self, stream: Stream, t: Any, column: Any) -> jax.Array:
        rows = self._frame.streams[stream.name]
        if jnp.size(t) > 1:
            raise Unsupported(f"the stream {stream.name} at another time for each element")
        row = FUNCTIONS["timestep"](jnp.reshape(t, ()), stream.dt) % rows.shape[-2]
        return self._pick(jax.lax.dynamic_index_in_dim(rows, row, -2, keepdims=False), column).astype(self._dtype)

    def _pick(self, array: jax.Array, at: Any) -> jax.Array:
        if isinstance(at, np.ndarray) and np.array_equal(at, np.arange(array.shape[-1])):
            return array
        return jnp.take_along_axis(array, self._ranked(at), -1, mode="clip")

    def _ranked(self, x: Any) -> jax.Array:
        array = jnp.asarray(x)
        return array.reshape((1,) * (len(self._frame.layout.batch) + 1 - array.ndim) + array.shape)


def _timed(function: TimedArray, t: Any, *column: Any) -> jax.Array:
    row = jnp.clip(FUNCTIONS["timestep"](t, function.dt), 0, len(function.values) - 1)
    return jnp.asarray(function.values)[(row, *column)]
