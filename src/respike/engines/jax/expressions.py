"""Brian2's expressions as array operations.

A value on synapses stays a sum of products of arrays on the neurons and on the weights for as long as it can, because
the sum of such a product over the synapses is a matrix product.
"""

import ast
import functools
import operator
from collections.abc import Callable
from typing import Any

import jax.numpy as jnp

from respike.engines.jax.connections import OWN, Connection

SCALAR = "0"  # the role of a number or a shared variable

Term = dict[str, Any]  # factors by role
Value = list[Term]

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(jnp, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan")
    },
    **{name: getattr(jnp, name) for name in ("exp", "expm1", "log", "log10", "log1p", "sqrt")},
    **{name: getattr(jnp, name) for name in ("abs", "sign", "floor", "ceil", "clip")},
    "int": lambda x: jnp.asarray(x).astype(jnp.int32),
    "exprel": lambda x: jnp.where(x == 0, 1, jnp.expm1(x) / jnp.where(x == 0, 1, x)),
    "timestep": lambda t, dt: jnp.asarray((t + 1e-3 * dt) / dt).astype(jnp.int64),
}

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.And: jnp.logical_and,
    ast.Or: jnp.logical_or,
    ast.Not: jnp.logical_not,
}


def roles(*values: Value) -> set[str]:
    return {role for value in values for term in value for role in term} - {SCALAR}


class Algebra:
    """Evaluates expressions on one group. `read` gives a name's value, and `call` that of a function."""

    def __init__(
        self, connection: Connection, dtype: Any, read: Callable[[str], Value], call: Callable[..., Value]
    ) -> None:
        self._connection, self._dtype, self._read, self._call = connection, dtype, read, call

    def evaluate(self, expression: str) -> Value:
        return self._node(ast.parse(expression.strip(), mode="eval").body)

    def array(self, value: Value, role: str = OWN) -> Any:
        """One array: on `role` if the value depends on nothing else, and otherwise with an element for each synapse."""
        spread = (lambda own, array: array) if roles(value) <= {role} else self._connection.each
        products = ([x if own == SCALAR else spread(own, x) for own, x in term.items()] for term in value)
        return functools.reduce(operator.add, (functools.reduce(operator.mul, factors) for factors in products))

    def apply(self, function: Callable[..., Any], *values: Value) -> Value:
        found = roles(*values) or {SCALAR}
        role = found.pop() if len(found) == 1 else OWN
        arrays = [self.array(value, role) for value in values]
        return [{role: function(*arrays)}]

    def multiply(self, left: Value, right: Value) -> Value:
        if len(roles(left, right)) <= 1:
            return self.apply(operator.mul, left, right)
        return [a | b | {role: a[role] * b[role] for role in a.keys() & b.keys()} for a in left for b in right]

    def arithmetic(self, kind: type, left: Value, right: Value) -> Value:
        if kind is ast.Div:  # JAX would divide whole numbers in single precision
            left = [{role: self._real(x) for role, x in term.items()} for term in left]
        if len(roles(left, right)) > 1:
            if kind is ast.Mult:
                return self.multiply(left, right)
            if kind is ast.Add:
                return left + right
            if kind is ast.Sub:
                return left + self.multiply([{SCALAR: -1}], right)
            if kind is ast.Div and len(roles(right)) <= 1:
                return self.multiply(left, self.apply(lambda x: 1 / self._real(x), right))
        return self.apply(_OPERATORS[kind], left, right)

    def _real(self, x: Any) -> Any:
        return x.astype(self._dtype) if hasattr(x, "dtype") and not jnp.issubdtype(x.dtype, jnp.floating) else x

    def _node(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(value):
                return [{SCALAR: value}]
            case ast.Name(name):
                return self._read(name)
            case ast.BinOp(left, op, right):
                return self.arithmetic(type(op), self._node(left), self._node(right))
            case ast.UnaryOp(ast.USub(), operand):
                return self.multiply([{SCALAR: -1}], self._node(operand))
            case ast.UnaryOp(unary, operand):
                return self.apply(_OPERATORS[type(unary)], self._node(operand))
            case ast.Compare(left, [comparison], [right]):
                return self.apply(_OPERATORS[type(comparison)], self._node(left), self._node(right))
            case ast.BoolOp(logic, operands):
                join = functools.partial(self.apply, _OPERATORS[type(logic)])
                return functools.reduce(join, map(self._node, operands))
            case ast.Call(ast.Name(name), arguments):
                return self._call(name, *map(self._node, arguments))
        raise SyntaxError(f"{ast.unparse(node)} is not an expression of Brian2's")
