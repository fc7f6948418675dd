"""Statements to C++ that a compiler can vectorise, and the facts that tell the templates when it may."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Subgroup, Synapses, prefs
from brian2.codegen.generators.cpp_generator import CPPCodeGenerator, c_data_type
from brian2.codegen.statements import Statement
from brian2.core.functions import DEFAULT_FUNCTIONS, Function
from brian2.core.variables import ArrayVariable, AuxiliaryVariable, Constant
from brian2.parsing.bast import brian_ast
from brian2.parsing.rendering import CPPNodeRenderer
from brian2.utils.stringtools import get_identifiers, word_substitute

from respike.engines.crossbar.sleep import Access

_VECTOR_FUNCTIONS = {"exp": "_vector_exp", "clip": "_vector_clip"}  # in include/crossbar.h
_PRE, _POST = "_presynaptic_idx", "_postsynaptic_idx"


@dataclass(frozen=True)
class Block:
    """The matrix that a Synapses object would be if it were all-to-all. Whether it is, the program finds out."""

    first_pre: int = 0
    rows: int = 0
    first_post: int = 0
    columns: int = 0

    @classmethod
    def of(cls, synapses: Synapses) -> "Block":
        source, target = synapses.source, synapses.target
        if isinstance(source, Synapses) or isinstance(target, Synapses):
            return cls()  # their number is not known yet
        return cls(source.start, len(source), target.start, len(target))

    def __str__(self) -> str:
        return f"crossbar::Block{{{self.first_pre}, {self.rows}, {self.first_post}, {self.columns}}}"


def target_count(synapses: Synapses) -> int:
    """The size of the whole group in which the postsynaptic indices count, or 0 if it is not known yet."""
    target = synapses.target
    return 0 if isinstance(target, Synapses) else len(target.source if isinstance(target, Subgroup) else target)


@dataclass(frozen=True)
class Line:
    """A pathway's statements for one row or column of an all-to-all matrix."""

    code: list[str]
    independent: bool  # no synapse of the line sees what another one writes
    sums: list[tuple[str, str, str]]  # of the spiking neuron: C++ type, accumulator, array element
    transposed: list[tuple[str, str]]  # constants that a column reads from a copy: C++ type, array


class _SinglePrecisionRenderer(CPPNodeRenderer):
    """One double literal would make a whole expression double, and its vectors half as wide."""

    def __init__(self, constants: set[str], auto_vectorise: set[str]) -> None:
        super().__init__(auto_vectorise=auto_vectorise)
        self._constants = constants

    def render_Constant(self, node: ast.Constant) -> str:
        text = super().render_Constant(node)
        return f"float({text})" if isinstance(node.value, float) else text

    def render_Name(self, node: ast.Name) -> str:
        return f"float({node.id})" if node.id in self._constants else super().render_Name(node)


class CrossbarGenerator(CPPCodeGenerator):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name, replacement in _VECTOR_FUNCTIONS.items():
            if self.variables.get(name) is DEFAULT_FUNCTIONS[name]:
                self.func_name_replacements[name] = replacement

    def translate_expression(self, expr: str) -> str:
        used = {name: self.variables.get(name) for name in get_identifiers(expr)}
        constants = {name for name, value in used.items() if isinstance(value, Constant) and value.dtype == np.float64}
        arrays = [value for value in used.values() if isinstance(value, ArrayVariable)]
        if prefs.core.default_float_dtype != np.float32 or any(array.dtype == np.float64 for array in arrays):
            return super().translate_expression(expr)  # time is always double
        renderer = _SinglePrecisionRenderer(constants, self.auto_vectorise)
        return renderer.render_expr(word_substitute(expr, self.func_name_replacements)).strip()

    def translate_statement(self, statement: Statement) -> str:
        """Brian2 declares a condition as a char, which would make the compiler work in vectors of bytes."""
        return re.sub(r"^(const )?char ", r"\1bool ", super().translate_statement(statement))

    def translate_statement_sequence(self, sc_statements: dict, ve_statements: dict) -> tuple[dict, dict, dict]:
        scalar_code, vector_code, keywords = super().translate_statement_sequence(sc_statements, ve_statements)
        everything = [line for block in (*sc_statements.values(), *ve_statements.values()) for line in block]
        keywords["is_pure"] = self._is_pure(everything)
        access = self.device.accesses[self.name] = Access.of(self, everything, keywords["is_pure"])
        keywords["sleeps"] = bool(access.watched)
        if self.template_name in ("stateupdate", "threshold", "reset", "synapses", "summed_variable"):
            statements = ve_statements[None]
            _, written, _, _ = self.arrays_helper(statements)
            self.device.constants_change |= any(self.variables[name].constant for name in written)
            keywords["changing"] = sorted(self._element(self.variables[name], "_idx") for name in written)
            keywords["is_independent"] = self._is_independent(statements, "_idx")
            if self.template_name == "threshold":
                keywords["guards"] = self._guards(statements, sc_statements[None])
            if self.template_name in ("synapses", "summed_variable"):
                keywords["lines"] = self._lines(statements, vector_code[None])
        return scalar_code, vector_code, keywords

    def _is_pure(self, statements: Sequence[Statement]) -> bool:
        """Whether the statements may be skipped, repeated or reordered: no random numbers, no function of a user's."""
        used = [self.variables.get(name) for statement in statements for name in get_identifiers(statement.expr)]
        built_in = DEFAULT_FUNCTIONS.values()
        return all(value in built_in and value.stateless for value in used if isinstance(value, Function))

    def _guards(self, statements: Sequence[Statement], scalar_statements: Sequence[Statement]) -> list[str]:
        """The shared operands of a condition `a and b`. While one is false, no neuron needs a look."""
        condition = ast.parse(statements[-1].expr, mode="eval").body if statements else None
        is_conjunction = isinstance(condition, ast.BoolOp) and isinstance(condition.op, ast.And)
        shared = {statement.var for statement in scalar_statements}
        shared |= {name for name, value in self.variables.items() if isinstance(value, ArrayVariable) and value.scalar}
        operands = getattr(condition, "values", []) if is_conjunction else []
        return [operand.id for operand in operands if isinstance(operand, ast.Name) and operand.id in shared]

    def _is_independent(self, statements: Sequence[Statement], *moving: str, ignored: Sequence[str] = ()) -> bool:
        """Whether all that is written is reached through one index, which differs in every pass of the loop."""
        read, write, indices, _ = self.arrays_helper(statements)
        for name in write - set(ignored):
            aliases = [other for other in read | write | indices if self.variables[other] is self.variables[name]]
            used = {self.variable_indices[alias] for alias in aliases}
            if len(used) > 1 or not used <= set(moving):
                return False
        return self._is_pure(statements)

    def _lines(self, statements: Sequence[Statement], code: list[str]) -> dict[str, Line]:
        """The statements by `pre`, for a row, and by `post`, for a column."""
        return {"pre": self._line(statements, code, _PRE, _POST), "post": self._line(statements, code, _POST, _PRE)}

    def _line(self, statements: Sequence[Statement], code: list[str], fixed: str, moving: str) -> Line:
        read, write, _, _ = self.arrays_helper(statements)
        summed = sorted(name for name in write if self._is_sum(name, statements, fixed))
        independent = self._is_independent(statements, "_idx", moving, ignored=summed)
        own = {_PRE: "_pre", _POST: "_post"}
        elements = {}
        for index, name in ((_PRE, "_synaptic_pre"), (_POST, "_synaptic_post")):
            elements[self._element(self.owner.variables[name], "_idx")] = own[index]

        sums = []
        for name in summed if independent else ():
            # The accumulator stands in for the array element, in the read and in the write.
            element = self._element(self.variables[name], fixed)
            elements[element] = f"_sum_{name}"
            sums.append((c_data_type(self.variables[name].dtype), f"_sum_{name}", element.replace(fixed, own[fixed])))

        transposed = {}
        for name in sorted(read - write) if fixed == _POST else ():
            variable = self.variables[name]
            element = self._element(variable, "_idx")
            if variable.constant and self.variable_indices[name] == "_idx" and element not in elements:
                array = self.get_array_name(variable)
                elements[element] = f"_column{array}[_k]"
                transposed[array] = c_data_type(variable.dtype)

        for element, replacement in elements.items():
            code = [line.replace(element, replacement) for line in code]
        return Line(code, independent, sums, [(kind, array) for array, kind in transposed.items()])

    def _is_sum(self, name: str, statements: Sequence[Statement], fixed: str) -> bool:
        """Whether a variable of the spiking neuron is only added to, in a type where the order may change.

        Double precision keeps the order of Brian2, and with it the rounding.
        """
        variable = self.variables[name]
        read, write, _, _ = self.arrays_helper(statements)
        updates = [statement for statement in statements if statement.var == name]
        known = {new.var: AuxiliaryVariable(new.var, dtype=new.dtype) for new in statements if new.op == ":="}
        known |= self.variables
        is_exact = variable.is_integer and all(brian_ast(update.expr, known).dtype == "integer" for update in updates)
        return (
            self.variable_indices[name] == fixed
            and (variable.dtype == np.float32 or is_exact)
            and all(update.op in ("+=", "-=") for update in updates)
            and not any(name in get_identifiers(statement.expr) for statement in statements)
            and not any(self.variables[other] is variable for other in (read | write) - {name})
        )

    def _element(self, variable: ArrayVariable, index: str) -> str:
        return f"{self.get_array_name(variable)}[{index}]"
