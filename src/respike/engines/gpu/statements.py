"""Small rewrites of Brian2 statements."""

import ast
from collections.abc import Callable

from respike.engines.gpu.portable.plan import Statement
from respike.errors import InputError


class Unsupported(InputError):
    """A construct that an engine cannot run. The message names it."""


def rewrite(
    expression: str, name: Callable[[str], str], call: Callable[[str, list[str]], str | None] = lambda *_: None
) -> str:
    """Replace each variable by `name(variable)`, and each call by `call(function, arguments)` unless that is None."""

    class Rewriter(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            return _tree(name(node.id))

        def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
            """Brian2 does not see that a guarded temporary is boolean, and would refuse it here."""
            values = map(self.visit, node.values)
            node.values = [_tree(f"{value.id} != 0") if isinstance(value, ast.Name) else value for value in values]
            return node

        def visit_Call(self, node: ast.Call) -> ast.expr:
            node.args = [self.visit(argument) for argument in node.args]
            other = call(ast.unparse(node.func), [ast.unparse(argument) for argument in node.args])
            return node if other is None else _tree(other)

    return ast.unparse(Rewriter().visit(_tree(expression)))


def names(expression: str) -> set[str]:
    """The variables that an expression reads."""
    nodes = list(ast.walk(_tree(expression)))
    functions = {node.func for node in nodes if isinstance(node, ast.Call)}
    return {node.id for node in nodes if isinstance(node, ast.Name) and node not in functions} - {"inf"}


def side_of(variable: str) -> tuple[str, str]:
    """A synapse's name for a variable, as its own name and "pre", "post" or ""."""
    name, _, side = variable.rpartition("_")
    return (name, side) if name and side in ("pre", "post") else (variable, "")


def guarded(statement: Statement, condition: str, is_temporary: bool = False) -> Statement:
    """A statement that has its effect only under `condition`."""
    target, operator, expression = statement
    # False has the lowest type, so a temporary keeps that of its expression.
    otherwise = "0" if operator == "+=" else "False" if is_temporary else target
    return Statement(target, operator, f"aux_if({condition}, {expression}, {otherwise})")


def _tree(expression: str) -> ast.expr:
    return ast.parse(expression.strip(), mode="eval").body
