"""Statements to C++ that a compiler can vectorise, and the facts that tell the templates when it may."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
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

from respike.engines.crossbar.access import Access
from respike.engines.crossbar.branches import with_one_exponential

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
class Column:
    """A variable of the synapses that a postsynaptic pathway uses through `include/columns.h`."""

    type: str
    array: str
    pointer: str
    is_written: bool


@dataclass(frozen=True)
class RowSum:
    """A pathway that `include/rows.h` can run."""

    type: str
    targets: str
    matrix: str
    code: list[str]  # which sets `_factor`


@dataclass(frozen=True)
class Line:
    """A pathway's statements for one row or column of an all-to-all matrix."""

    plain: list[str]
    code: list[str]  # with sums and columns
    row_sum: RowSum | None
    independent: bool  # no synapse of the line sees what another one writes
    sums: list[tuple[str, str, str]]  # of the spiking neuron: C++ type, accumulator, array element
    columns: list[Column]


class _SinglePrecisionRenderer(CPPNodeRenderer):
    """One double literal would make a whole expression double, and its vectors half as wide."""

    def __init__(self, constants: set[str], auto_vectorise: set[str], has_plain_rand: bool) -> None:
        super().__init__(auto_vectorise=auto_vectorise)
        self._constants, self._has_plain_rand = constants, has_plain_rand

    def render_Constant(self, node: ast.Constant) -> str:
        text = super().render_Constant(node)
        return f"float({text})" if isinstance(node.value, float) else text

    def render_BinOp(self, node: ast.BinOp) -> str:
        """`x * int(a < b)` as a choice, which vectors make with a mask and without a conversion."""
        match node:
            case ast.BinOp(factor, ast.Mult(), ast.Call(ast.Name("int_"), [ast.Compare() as condition])):
                return f"_vector_select({self.render_node(condition)}, {self.render_node(factor)}, 0)"
        return super().render_BinOp(node)

    def render_Call(self, node: ast.Call) -> str:
        if self._has_plain_rand and ast.unparse(node) == "_rand()":
            return "_random_generators[0].rand_single()"
        return super().render_Call(node)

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
        renderer = _SinglePrecisionRenderer(
            constants, self.auto_vectorise, used.get("rand") is DEFAULT_FUNCTIONS["rand"]
        )
        return renderer.render_expr(word_substitute(expr, self.func_name_replacements)).strip()

    def translate_statement(self, statement: Statement) -> str:
        """Brian2 declares a condition as a char, which would make the compiler work in vectors of bytes."""
        return re.sub(r"^(const )?char ", r"\1bool ", super().translate_statement(statement))

    def translate_to_statements(self, statements: Sequence[Statement], *arguments: Any) -> list[str]:
        is_ours = "exp" in self.func_name_replacements and self._is_pure(statements)
        return super().translate_to_statements(
            list(with_one_exponential(statements)) if is_ours else statements, *arguments
        )

    def translate_statement_sequence(self, sc_statements: dict, ve_statements: dict) -> tuple[dict, dict, dict]:
        scalar_code, vector_code, keywords = super().translate_statement_sequence(sc_statements, ve_statements)
        everything = [line for block in (*sc_statements.values(), *ve_statements.values()) for line in block]
        keywords["is_pure"] = self._is_pure(everything)
        access = Access.of(self, everything, keywords["is_pure"])
        keywords["sleeps"], keywords["timer"] = bool(access.watched), access.timer
        if self.template_name in ("stateupdate", "threshold", "reset", "synapses", "summed_variable"):
            statements = ve_statements[None]
            _, written, _, _ = self.arrays_helper(statements)
            keywords["changing"] = sorted(self._element(self.variables[name], "_idx") for name in written)
            keywords["is_independent"] = self._is_independent(statements, "_idx")
            if self.template_name == "threshold":
                keywords["guards"] = self._guards(statements, sc_statements[None])
            if self.template_name in ("synapses", "summed_variable") or (
                self.template_name == "stateupdate" and isinstance(self.owner, Synapses)
            ):
                ends = [self.owner.variables[name] for name in ("_synaptic_pre", "_synaptic_post")]
                keywords["ends"] = [self.device.get_array_name(end, access_data=False) for end in ends]
                keywords["lines"] = self._lines(statements, vector_code[None])
            if self.template_name == "synapses":
                access = replace(access, transposed=tuple(column.array for column in keywords["lines"]["post"].columns))
        self.device.accesses[self.name] = access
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

        plain = _replaced(code, elements)

        sums = []
        for name in summed if independent else ():
            # The accumulator stands in for the array element, in the read and in the write.
            element = self._element(self.variables[name], fixed)
            elements[element] = f"_sum_{name}"
            sums.append((c_data_type(self.variables[name].dtype), f"_sum_{name}", element.replace(fixed, own[fixed])))

        columns = []
        for name in sorted(read | write) if fixed == _POST else ():
            variable = self.variables[name]
            aliases = {other for other in read | write if self.variables[other] is variable}
            element, is_written = self._element(variable, "_idx"), bool(aliases & write)
            is_synaptic = all(self.variable_indices[alias] == "_idx" for alias in aliases) and variable.dynamic
            if is_synaptic and (independent or not is_written) and element not in elements:
                array, pointer = self.device.get_array_name(variable), self.get_array_name(variable)
                elements[element] = f"_column{pointer}[_k]"
                columns.append(Column(c_data_type(variable.dtype), array, pointer, is_written))

        row_sum = self._row_sum(statements, plain) if fixed == _PRE and independent else None
        return Line(plain, _replaced(code, elements), row_sum, independent, sums, columns)

    def _row_sum(self, statements: Sequence[Statement], code: list[str]) -> RowSum | None:
        """For the one statement `x_post += w` or `x_post -= w * factor`, where the whole row has the same factor."""
        if len(statements) != 1 or statements[0].op not in ("+=", "-=") or statements[0].used_boolean_variables:
            return None
        name, term = statements[0].var, ast.parse(statements[0].expr, mode="eval").body
        operands = [term.left, term.right] if isinstance(term, ast.BinOp) and isinstance(term.op, ast.Mult) else [term]
        varying = [part for part in operands if not self._is_same_in_row(part)]
        if len(varying) != 1 or not isinstance(varying[0], ast.Name):
            return None
        target, weight = self.variables[name], self.variables[varying[0].id]
        is_plain = (self.variable_indices[name], self.variable_indices[varying[0].id]) == (_POST, "_idx")
        if not is_plain or target.dtype != weight.dtype or not np.issubdtype(target.dtype, np.floating):
            return None
        if getattr(target, "conditional_write", None) is not None:
            return None
        code = _replaced(code, {self._element(target, _POST): "_factor", self._element(weight, "_idx"): "1"})
        return RowSum(c_data_type(target.dtype), self.get_array_name(target), self.get_array_name(weight), code)

    def _is_same_in_row(self, expression: ast.expr) -> bool:
        arrays = [
            x for x in get_identifiers(ast.unparse(expression)) if isinstance(self.variables.get(x), ArrayVariable)
        ]
        return all(self.variable_indices[name] in (_PRE, "0") for name in arrays)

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


def _replaced(code: list[str], replacements: dict[str, str]) -> list[str]:
    for old, new in replacements.items():
        code = [line.replace(old, new) for line in code]
    return code
