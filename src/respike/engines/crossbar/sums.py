"""A summed variable as gate * weight * scale, which `include/sums.h` keeps up to date from what has changed.

In `I_post = g * s_pre * (E - v_post)`, the gate is `s_pre`, the weight is `g` and the scale is `E - v_post`.
"""

import ast
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from brian2 import TimedArray
from brian2.codegen.generators.cpp_generator import CPPCodeGenerator, c_data_type
from brian2.codegen.statements import Statement
from brian2.core.functions import Function
from brian2.core.variables import ArrayVariable
from brian2.utils.stringtools import get_identifiers

from respike.engines.crossbar.access import Access
from respike.engines.crossbar.matrix import POST, PRE, Block, with_computed_ends
from respike.engines.crossbar.statements import is_pure, summed_updater

_SHARED = "0"  # Brian2's index of a shared variable
_ENDS = {PRE: "crossbar::PRE", POST: "crossbar::POST"}
_ALL_GATES, _ALL_WEIGHTS = "_sum.all_gates_change()", "_sum.all_weights_change()"

Factor = tuple[str, str]  # "*" or "/", and an expression


@dataclass(frozen=True)
class Part:
    """The product of some factors of the expression."""

    code: list[str]  # C++, which sets `_part`
    arrays: frozenset[tuple[str, str]]  # those that it reads, each with its index
    reads_time: bool


@dataclass(frozen=True)
class Reports:
    """Calls in the namespace of a sum, as C++, around those of a code object."""

    before: list[str]
    after: list[str]


@dataclass(frozen=True)
class GatedSum:
    type: str
    synapses: str
    block: Block
    gate: Part  # of the presynaptic neuron
    weight: Part
    scale: Part  # of the postsynaptic neuron

    @property
    def is_exact(self) -> bool:
        """Double precision keeps Brian2's operations and their order, and only leaves out the terms that are zero."""
        return self.type == "double"

    @classmethod
    def of(
        cls, generator: CPPCodeGenerator, shared: Sequence[Statement], own: Sequence[Statement]
    ) -> "GatedSum | None":
        """None if the sum has no gate, or if its value could change while none of its variables does."""
        updater, block = summed_updater(generator), Block.of(generator.owner)
        if updater is None or not block.rows or generator.variable_indices[updater.target_varname] != POST:
            return None
        target, expression = updater.target_var, _Expression(generator, shared, own)
        used = [generator.variables.get(name) for name in expression.names("_synaptic_var")]
        is_repeatable = all(is_pure(x) or isinstance(x, TimedArray) for x in used if isinstance(x, Function))
        if not is_repeatable or any(x is target for x in used) or target.dtype not in (np.float32, np.float64):
            return None
        gate: list[Factor] = []
        weight: list[Factor] = []
        scale: list[Factor] = []
        for factor in expression.factors(ast.Name("_synaptic_var")):
            indices = expression.indices(factor[1]) - {_SHARED}
            if indices == {PRE} and factor[0] == "*":
                gate.append(factor)
            else:
                (scale if indices <= {POST} and target.dtype == np.float32 else weight).append(factor)
        if not gate:
            return None
        parts = [expression.part(factors, target.dtype) for factors in (gate, weight, scale)]
        return cls(c_data_type(target.dtype), generator.owner.name, block, *parts)

    def reports(self, writer: Access, unit: str) -> Reports:
        """How this sum learns what a code object writes. `unit` is that one's namespace."""
        if not writer.is_known:
            return Reports([], [_ALL_GATES, _ALL_WEIGHTS])
        gates = {self._gate_report(writer, array, unit) for array, _ in self.gate.arrays if array in writer.written_at}
        weights = {
            (index, writer.written_at[array]) for array, index in self.weight.arrays if array in writer.written_at
        }
        is_own_pathway = (writer.template, writer.owner) == ("synapses", self.synapses)
        if is_own_pathway and weights == {("_idx", "_idx")} and not self.is_exact:
            before, after = (f"_follow(crossbar::{when}Weights{{{unit}::_delivery()}})" for when in ("Before", "After"))
            return Reports([before], [after, *sorted(gates)])
        return Reports([], [_ALL_WEIGHTS] * bool(weights) + sorted(gates))

    def _gate_report(self, writer: Access, array: str, unit: str) -> str:
        match writer.template, writer.written_at[array]:
            case "reset", "_idx" if not self.is_exact:
                return f"_follow(crossbar::GatesReset{{{unit}::_events()}})"
            case "synapses", index if index in _ENDS and not self.is_exact:
                return f"_follow(crossbar::GatesDelivered{{{unit}::_delivery(), {_ENDS[index]}}})"
        return _ALL_GATES


class _Expression:
    """The statements of a summed variable, each of which defines one name."""

    def __init__(self, generator: CPPCodeGenerator, shared: Sequence[Statement], own: Sequence[Statement]) -> None:
        self._generator, self._own = generator, own
        self._definitions = {statement.var: statement for statement in (*shared, *own)}

    def names(self, expression: str) -> set[str]:
        """All that an expression depends on, through subexpressions and through the indices of linked variables."""
        found = get_identifiers(expression)
        for name in found & set(self._definitions):
            found |= self.names(self._definitions[name].expr)
        for index in {self._generator.variable_indices[name] for name in self._arrays(found)}:
            found |= set() if index in ("_idx", _SHARED, PRE, POST) else self.names(index)
        return found

    def indices(self, expression: str) -> set[str]:
        return {self._generator.variable_indices[name] for name in self._arrays(self.names(expression))}

    def factors(self, node: ast.expr, operator: str = "*") -> Iterator[Factor]:
        match node:
            case ast.Name(name) if name in self._definitions and operator == "*":
                yield from self.factors(ast.parse(self._definitions[name].expr, mode="eval").body)
            case ast.BinOp(left, ast.Mult() | ast.Div() as kind, right) if operator == "*":
                yield from self.factors(left)
                yield from self.factors(right, "*" if isinstance(kind, ast.Mult) else "/")
            case ast.UnaryOp(ast.USub(), operand) if operator == "*":
                yield "*", "-1"
                yield from self.factors(operand)
            case _:
                yield operator, ast.unparse(node)

    def part(self, factors: Sequence[Factor], dtype: type) -> Part:
        generator = self._generator
        product = "".join(f" {operator} ({factor})" for operator, factor in factors)
        names = self.names(product := f"1.0{product}")
        statements = [statement for statement in self._own if statement.var in names]
        statements.append(Statement("_part", ":=", product, "", dtype, constant=True))
        code = with_computed_ends(generator, generator.translate_one_statement_sequence(statements))
        arrays = self._arrays(names)
        return Part(
            code,
            frozenset((generator.device.get_array_name(arrays[x]), generator.variable_indices[x]) for x in arrays),
            reads_time=any(array.scalar and array.name in ("t", "timestep") for array in arrays.values()),
        )

    def _arrays(self, names: set[str]) -> dict[str, ArrayVariable]:
        variables = self._generator.variables
        return {name: variables[name] for name in names if isinstance(variables.get(name), ArrayVariable)}
