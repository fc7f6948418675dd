"""Arithmetic on values that are linear in the network's signals. Whatever is not linear is refused."""

import ast
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from respike.errors import InputError


class Inexpressible(InputError):
    def __init__(self, construct: str) -> None:
        super().__init__(f"NIR cannot express {construct}")


class Signal(NamedTuple):
    name: str  # a group for its spikes, or a variable for its value at the end of a step
    lag: int  # steps ago


@dataclass(frozen=True)
class Form:
    """A vector: `constant`, plus a matrix times each signal. A constant of one element stands for all."""

    constant: np.ndarray
    terms: Mapping[Signal, sparse.csr_array]

    @classmethod
    def of(cls, constant: Any) -> "Form":
        return cls(np.atleast_1d(np.asarray(constant, float)), {})

    @classmethod
    def signal(cls, name: str, lag: int, size: int) -> "Form":
        return cls(np.zeros(size), {Signal(name, lag): sparse.eye_array(size, format="csr")})

    def __add__(self, other: "Form") -> "Form":
        terms = dict(self.terms)
        for signal, matrix in other.terms.items():
            terms[signal] = terms[signal] + matrix if signal in terms else matrix
        return _tidy(self.constant + other.constant, terms)

    def __sub__(self, other: "Form") -> "Form":
        return self + other.times(-1)

    def times(self, factor: Any) -> "Form":
        if not self.terms:
            return Form.of(self.constant * factor)
        return self.through(sparse.diags_array(np.broadcast_to(factor, self.constant.shape).astype(float)))

    def through(self, matrix: sparse.sparray) -> "Form":
        constant = matrix @ np.broadcast_to(self.constant, matrix.shape[1])
        return _tidy(constant, {signal: (matrix @ own).tocsr() for signal, own in self.terms.items()})

    def at(self, index: np.ndarray) -> "Form":
        if not self.terms and len(self.constant) == 1:
            return self
        return _tidy(self.constant[index], {signal: matrix[index] for signal, matrix in self.terms.items()})

    def summed(self, index: np.ndarray, size: int) -> "Form":
        """Each element is added to the place that `index` gives it."""
        count = len(index)
        return self.through(sparse.csr_array((np.ones(count), (index, np.arange(count))), (size, count)))

    def later(self, steps: int) -> "Form":
        return Form(self.constant, {Signal(name, lag + steps): matrix for (name, lag), matrix in self.terms.items()})


def _tidy(constant: np.ndarray, terms: Mapping[Signal, sparse.csr_array]) -> Form:
    return Form(constant, {signal: matrix for signal, matrix in terms.items() if matrix.count_nonzero()})


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Pow: operator.pow,
    ast.Mod: operator.mod,
    ast.FloorDiv: operator.floordiv,
    ast.Not: np.logical_not,
    ast.And: lambda *parts: np.all(np.broadcast_arrays(*parts), axis=0),
    ast.Or: lambda *parts: np.any(np.broadcast_arrays(*parts), axis=0),
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


def evaluate(node: ast.expr, read: Callable[[str], Form], call: Callable[[ast.Call], Form], place: str) -> Form:
    """The value of one of Brian2's expressions, which stands in `place`."""

    def value(part: ast.expr) -> Form:
        return evaluate(part, read, call, place)

    match node:
        case ast.Constant(number):
            return Form.of(number)
        case ast.Name(name):
            return read(name)
        case ast.Call():
            return call(node)
        case ast.UnaryOp(ast.UAdd() | ast.USub() as sign, operand):
            return value(operand).times(-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left, ast.Add(), right):
            return value(left) + value(right)
        case ast.BinOp(left, ast.Sub(), right):
            return value(left) - value(right)
        case ast.BinOp(left, ast.Mult(), right):
            factor, other = sorted([value(left), value(right)], key=lambda form: len(form.terms))
            return other.times(constant(factor, node, place))
        case ast.BinOp(left, ast.Div(), right):
            return value(left).times(1 / constant(value(right), node, place))
        case ast.BinOp(left, kind, right) | ast.Compare(left, [kind], [right]):
            operands = [left, right]
            operation = _OPERATORS[type(kind)]
        case ast.UnaryOp(kind, operand):
            operands, operation = [operand], _OPERATORS[type(kind)]
        case ast.BoolOp(kind, operands):
            operation = _OPERATORS[type(kind)]
        case _:
            raise Inexpressible(f"`{ast.unparse(node)}` in {place}")
    return Form.of(operation(*(constant(value(operand), node, place) for operand in operands)))


def constant(form: Form, node: ast.expr, place: str) -> np.ndarray:
    """The value of an operand that must not vary if `node` is to be linear."""
    if form.terms:
        raise Inexpressible(f"`{ast.unparse(node)}` in {place}, which is not linear")
    return form.constant
