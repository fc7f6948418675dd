"""Python source without what cannot change its behaviour: layout, docstrings, and comments, in equations too.

Where there is doubt a text counts. That costs a needless run, whereas the opposite would keep a stale result.
"""

import ast
import re

VERSION = 1  # raise it when `of` gives another text than before

_TAKE_EQUATIONS = {"Equations", "NeuronGroup", "Synapses", "SpatialNeuron", "run_regularly", "run_on_event", "run_at"}
# A Brian2 statement (`v += w`), equation (`dv/dt = -v / tau : volt`) or declaration (`v : volt (shared)`).
_STATEMENT = re.compile(r"(d\w+ ?/ ?dt|\w+) ?([-+*/]?= ?[^ ]|: ?[\w*/ ]+(\([\w, -]*\))?$)|\{\w+\}$")
_COMMENT = re.compile(r"#[^{\n]*$", re.MULTILINE)  # a field in braces could bring further lines with it


def of(tree: ast.Module) -> str:
    """A text that is equal for two modules that differ only in their explanations. It changes `tree`."""
    return ast.unparse(_WithoutExplanations().visit(tree))


class _WithoutExplanations(ast.NodeTransformer):
    def __init__(self) -> None:
        self._may_be_equations = True

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Pass(self, node: ast.Pass) -> None:
        """It takes the place of a docstring in an empty body."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        """What is passed to other functions than Brian2's, such as the label of an axis, is taken as it is."""
        outer, name = self._may_be_equations, getattr(node.func, "id", getattr(node.func, "attr", ""))
        node.func = self.visit(node.func)
        self._may_be_equations = name in _TAKE_EQUATIONS
        node.args, node.keywords = [*map(self.visit, node.args)], [*map(self.visit, node.keywords)]
        self._may_be_equations = outer
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        return ast.Constant(self._bare(node.value)) if isinstance(node.value, str) else node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        text = "".join(str(part.value) if isinstance(part, ast.Constant) else "{field}" for part in node.values)
        fields = [part for part in node.values if isinstance(part, ast.FormattedValue)]
        if "{field}" in "".join(str(part.value) for part in node.values if isinstance(part, ast.Constant)):
            return node
        return ast.Tuple([ast.Constant(self._bare(text)), *(ast.JoinedStr([field]) for field in fields)])

    def _bare(self, text: str) -> str:
        lines = [" ".join(line.split()) for line in _COMMENT.sub("", text).split("\n")]
        code = [line for line in lines if line]
        if not (self._may_be_equations and code and _STATEMENT.match(code[0])) or not re.search("[#\n]", text):
            return text
        # The ends matter, since texts are joined: a comment in the last line would swallow what follows it.
        end = "#" if "#" in text.rpartition("\n")[2] else "" if lines[-1] else "\n"
        return ("" if lines[0] else "\n") + "\n".join(code) + end
