"""Vector code computes both sides of a branch. If each side takes an exponential, one can serve for both."""

import ast
import copy
from collections.abc import Iterator, Sequence
from typing import TypeGuard

import numpy as np
from brian2.codegen.statements import Statement

_SELECT = "_vector_select"  # in include/crossbar.h


def with_one_exponential(statements: Sequence[Statement]) -> Iterator[Statement]:
    for number, statement in enumerate(statements):
        sides = _sides(statement)
        calls = [[node for node in ast.walk(side) if _is_exponential(node)] for side in sides]
        if statement.dtype != np.float32 or [len(found) for found in calls] != [1, 1]:
            yield statement
            continue
        condition, name = statement.used_boolean_variables[0], f"_exponential_{number}"
        exponential = _joined(condition, *(found[0] for found in calls))
        rest = _joined(condition, *(_Replacer(name).visit(copy.deepcopy(side)) for side in sides))
        yield Statement(name, ":=", ast.unparse(exponential), "", np.float32, constant=True)
        joined = copy.copy(statement)
        joined.expr, joined.used_boolean_variables = ast.unparse(rest), None
        yield joined


def _sides(statement: Statement) -> list[ast.expr]:
    """What Brian2 has made of a statement for a true and for a false condition, if it has just one."""
    conditions, cases = statement.used_boolean_variables, statement.boolean_simplified_expressions
    if len(conditions or ()) != 1:
        return []
    return [ast.parse(cases[((conditions[0], value),)], mode="eval").body for value in (True, False)]


def _is_exponential(node: ast.AST) -> TypeGuard[ast.Call]:
    return isinstance(node, ast.Call) and ast.unparse(node.func) == "exp"


def _joined(condition: str, yes: ast.expr, no: ast.expr) -> ast.expr:
    """One expression for both, which chooses as far inside as they differ in one operand only."""
    if isinstance(yes, ast.BinOp) and isinstance(no, ast.BinOp) and type(yes.op) is type(no.op):
        if _same(yes.left, no.left):
            return ast.BinOp(yes.left, yes.op, _joined(condition, yes.right, no.right))
        if _same(yes.right, no.right):
            return ast.BinOp(_joined(condition, yes.left, no.left), yes.op, yes.right)
    match yes, no:
        case ast.Call(ast.Name("exp" | "clip") as own, [first, *rest]), ast.Call(function, [other, *others]):
            if _same(own, function) and all(map(_same, rest, others)):
                return ast.Call(function, [_joined(condition, first, other), *rest], [])
    return ast.Call(ast.Name(_SELECT), [ast.Name(condition), yes, no], [])


def _same(one: ast.AST, other: ast.AST) -> bool:
    return ast.dump(one) == ast.dump(other)


class _Replacer(ast.NodeTransformer):
    def __init__(self, name: str) -> None:
        self._name = name

    def visit_Call(self, node: ast.Call) -> ast.AST:
        return ast.Name(self._name) if _is_exponential(node) else self.generic_visit(node)
