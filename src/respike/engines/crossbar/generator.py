"""Statements to C++ that a compiler can vectorise, and the facts that tell the templates when it may."""

import ast
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from brian2 import Synapses, prefs
from brian2.codegen.generators.cpp_generator import CPPCodeGenerator
from brian2.codegen.statements import Statement
from brian2.core.functions import DEFAULT_FUNCTIONS
from brian2.core.variables import ArrayVariable, Constant
from brian2.parsing.rendering import CPPNodeRenderer
from brian2.utils.stringtools import get_identifiers, word_substitute

from respike.engines.crossbar.access import Access
from respike.engines.crossbar.branches import with_one_exponential
from respike.engines.crossbar.matrix import POST, PRE, Line
from respike.engines.crossbar.prefetch import SINGLE_RAND, Prefetch
from respike.engines.crossbar.statements import are_pure, element, write_apart
from respike.engines.crossbar.sums import GatedSum

_VECTOR_FUNCTIONS = {"exp": "_vector_exp", "clip": "_vector_clip"}  # in include/crossbar.h
_COUNTING = {"timestep", "int", "floor", "ceil"}
_TEMPLATES_WITH_TEMPORARIES = ("stateupdate", "synapses", "reset")  # the others get one expression


class _SinglePrecisionRenderer(CPPNodeRenderer):
    """One double literal would make a whole expression double, and its vectors half as wide."""

    def __init__(self, constants: set[str], auto_vectorise: set[str], has_plain_rand: bool) -> None:
        super().__init__(auto_vectorise=auto_vectorise)
        self._constants, self._has_plain_rand = constants, has_plain_rand

    def render_Constant(self, node: ast.Constant) -> str:
        text = super().render_Constant(node)
        return f"float({text})" if isinstance(node.value, float) else text

    def render_BinOp(self, node: ast.BinOp) -> str:
        """`x * int(a < b)` as a choice, which vectors make with a mask, and powers without a call."""
        match node:
            case ast.BinOp(factor, ast.Mult(), ast.Call(ast.Name("int_"), [ast.Compare() as condition])):
                return f"_vector_select({self.render_node(condition)}, {self.render_node(factor)}, 0)"
            case ast.BinOp(ast.Call(ast.Name("_vector_exp") as exp, [exponent]), ast.Pow(), power):
                # Brian2's integrators write exp(x / 40) as exp(x) ** 0.025, which is slow and may overflow.
                return self.render_node(ast.Call(exp, [ast.BinOp(exponent, ast.Mult(), power)], []))
            case ast.BinOp(base, ast.Pow(), ast.Constant(int() | float() as power)) if power in range(2, 9):
                return f"_vector_power<{int(power)}>({self.render_node(base)})"
        return super().render_BinOp(node)

    def render_Call(self, node: ast.Call) -> str:
        if self._has_plain_rand and ast.unparse(node) == "_rand()":
            return SINGLE_RAND
        if ast.unparse(node.func) == "_exprel":
            return f"_vector_exprel({self.render_node(node.args[0])})"
        return super().render_Call(node)

    def render_Name(self, node: ast.Name) -> str:
        return f"float({node.id})" if node.id in self._constants else super().render_Name(node)


class _TraceRenderer(CPPNodeRenderer):
    """The time since a synapse has had an event is taken in double precision, and the decay over it in single."""

    def render_Call(self, node: ast.Call) -> str:
        if ast.unparse(node.func) == "_vector_exp" and "lastupdate" in get_identifiers(ast.unparse(node)):
            return f"_vector_exp(float({self.render_node(node.args[0])}))"
        return super().render_Call(node)


class CrossbarGenerator(CPPCodeGenerator):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name, replacement in _VECTOR_FUNCTIONS.items():
            if self.variables.get(name) is DEFAULT_FUNCTIONS[name]:
                self.func_name_replacements[name] = replacement

    def translate(self, code: Mapping[str | None, str], dtype: type) -> tuple[dict, dict, dict]:
        """Give temporaries a prefix that no name in our templates has.

        Brian2 calls the next value of a variable `k` `_k`, which could be any local name of a template.
        """
        if self.template_name in _TEMPLATES_WITH_TEMPORARIES:
            names = {name for block in code.values() for name in get_identifiers(block)} - set(self.variables)
            renamed = {name: f"_temporary{name}" for name in names if name.startswith("_")}
            code = {key: word_substitute(block, renamed) for key, block in code.items()}
        return super().translate(code, dtype)

    def translate_expression(self, expr: str) -> str:
        used = {name: self.variables.get(name) for name in get_identifiers(expr)}
        constants = {name for name, value in used.items() if isinstance(value, Constant) and value.dtype == np.float64}
        arrays = {name: value for name, value in used.items() if isinstance(value, ArrayVariable)}
        if not _is_single():
            return super().translate_expression(expr)
        # Time is always double. The step may be single where it only scales a neuron's decay, and counts nothing.
        if "exp" in used and not _COUNTING & set(used) and not all(array.scalar for array in arrays.values()):
            constants |= {"dt"} & set(used)
        if any(array.dtype == np.float64 for name, array in arrays.items() if name not in constants):
            renderer = _TraceRenderer(auto_vectorise=self.auto_vectorise)
        else:
            has_plain_rand = used.get("rand") is DEFAULT_FUNCTIONS["rand"]
            renderer = _SinglePrecisionRenderer(constants, self.auto_vectorise, has_plain_rand)
        return renderer.render_expr(word_substitute(expr, self.func_name_replacements)).strip()

    def translate_statement(self, statement: Statement) -> str:
        """Brian2 declares a condition as a char, which would make the compiler work in vectors of bytes."""
        return re.sub(r"^(const )?char ", r"\1bool ", super().translate_statement(statement))

    def translate_to_statements(self, statements: Sequence[Statement], *arguments: Any) -> list[str]:
        if _is_single() and "exp" in self.func_name_replacements and are_pure(self, statements):
            statements = list(with_one_exponential(statements))
        return super().translate_to_statements(statements, *arguments)

    def translate_statement_sequence(self, sc_statements: dict, ve_statements: dict) -> tuple[dict, dict, dict]:
        scalar_code, vector_code, keywords = super().translate_statement_sequence(sc_statements, ve_statements)
        everything = [line for block in (*sc_statements.values(), *ve_statements.values()) for line in block]
        keywords["is_pure"] = are_pure(self, everything)
        access = Access.of(self, everything, keywords["is_pure"])
        keywords["sleeps"], keywords["timer"] = bool(access.watched), access.timer
        template, statements = self.template_name, ve_statements.get(None, [])
        if template in ("stateupdate", "threshold"):
            keywords["prefetch"] = prefetch = Prefetch.of(self, statements, vector_code[None])
            keywords["may_reorder"] = bool(prefetch.code) or are_pure(self, statements)
        if template == "stateupdate":
            _, written, _, _ = self.arrays_helper(statements)
            keywords["changing"] = sorted(element(self, self.variables[name]) for name in written)
            keywords["is_independent"] = keywords["may_reorder"] and write_apart(self, statements, "_idx")
        if template == "threshold":
            keywords["guards"] = self._guards(statements, sc_statements[None])
            keywords["unless_refractory"] = self._ignoring_refractoriness(
                statements, prefetch.code or vector_code[None]
            )
        if template in ("synapses", "summed_variable", "stateupdate") and isinstance(self.owner, Synapses):
            ends = [self.owner.variables[name] for name in ("_synaptic_pre", "_synaptic_post")]
            keywords["ends"] = [self.device.get_array_name(end, access_data=False) for end in ends]
            keywords["lines"] = lines = {
                side: Line(self, statements, vector_code[None], fixed) for side, fixed in (("pre", PRE), ("post", POST))
            }
            access = replace(access, transposed=tuple(column.array for column in lines["post"].columns))
        if template == "summed_variable":
            keywords["gated"] = gated = GatedSum.of(self, sc_statements[None], statements)
            keywords["is_single"], access = _is_single(), replace(access, sum=gated)
        self.device.accesses[self.name] = access
        return scalar_code, vector_code, keywords

    def _guards(self, statements: Sequence[Statement], scalar_statements: Sequence[Statement]) -> list[str]:
        """The shared operands of a condition `a and b`. While one is false, no neuron needs a look."""
        condition = ast.parse(statements[-1].expr, mode="eval").body if statements else None
        is_conjunction = isinstance(condition, ast.BoolOp) and isinstance(condition.op, ast.And)
        shared = {statement.var for statement in scalar_statements}
        shared |= {name for name, value in self.variables.items() if isinstance(value, ArrayVariable) and value.scalar}
        operands = getattr(condition, "values", []) if is_conjunction else []
        return [operand.id for operand in operands if isinstance(operand, ast.Name) and operand.id in shared]

    def _ignoring_refractoriness(self, statements: Sequence[Statement], code: list[str]) -> list[str]:
        """The code of a threshold `... and not_refractory` without that flag, whose bytes make for narrow vectors."""
        text = " ".join(statement.expr for statement in statements)
        match ast.parse(statements[-1].expr, mode="eval").body:
            case ast.BoolOp(ast.And(), [*_, ast.Name("not_refractory" as flag)]) if text.count(flag) == 1:
                return [line.replace(element(self, self.variables[flag]), "true") for line in code]
        return []


def _is_single() -> bool:
    return prefs.core.default_float_dtype == np.float32
