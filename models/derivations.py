"""Code that follows from an equation. It is derived and not written out, so that it follows an edit too.

An equation from which it cannot be derived raises `NotImplementedError`, which the commands show as one line.
"""

import ast
from collections.abc import Iterator

from brian2 import Equations, Expression, get_unit
from brian2.parsing.sympytools import str_to_sympy, sympy_to_str
from brian2.utils.stringtools import word_substitute


def joined(*blocks: str) -> str:
    """Blocks of declarations or of statements as one, however each is indented."""
    return "".join(f"{line.strip()}\n" for block in blocks for line in block.splitlines() if line.strip())


def factor(expression: str) -> str:
    """The expression in brackets, unless it is a product, whose rounding they would change."""
    node = _parsed(expression)
    return expression if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) else f"({expression})"


def separated(product: str, names: set[str]) -> tuple[str, str]:
    """A product as two: the factors that use only these names, and the factors that use none of them."""
    own: list[str] = []
    others: list[str] = []
    for part in _factors(_parsed(product)):
        used = {node.id for node in ast.walk(part) if isinstance(node, ast.Name)}
        used -= {ast.unparse(node.func) for node in ast.walk(part) if isinstance(node, ast.Call)} | {"inf", "pi"}
        if used & names and used - names:
            raise NotImplementedError(
                f"`{product}` must be a product in which no factor mixes {', '.join(sorted(used & names))} with "
                f"{', '.join(sorted(used - names))}, since a device sees only the signals of its row and its column"
            )
        (own if used & names else others).append(f"({ast.unparse(part)})")
    return " * ".join(own) or "1", " * ".join(others) or "1"


def time_since_crossing(equations: str, crossing: str) -> str:
    """For a neuron that has just met a condition such as `X > X_th`: how long ago it did, at its present slope."""
    parsed = Equations(equations)
    match _parsed(crossing):
        case ast.Compare(ast.Name(name), [ast.Gt() | ast.GtE()], [threshold]) if name in parsed.diff_eq_names:
            noiseless = dict.fromkeys(parsed.stochastic_variables, "(0 * second**-0.5)")
            slope, unit = word_substitute(parsed[name].expr.code, noiseless), _base_unit(parsed[name].dim)
            return (
                f"({name} - ({ast.unparse(threshold)})) / clip({slope}, 1e-9 * {unit} / second, inf * {unit} / second)"
            )
    raise NotImplementedError(
        f"`{crossing}` must have the form `variable > threshold`, with a variable that has a d/dt"
    )


def as_variables(equations: str) -> str:
    """Declares all that the equations define as plain variables, for `exact_step` to set."""
    return joined(*(f"{name} : {_base_unit(one.dim)}" for name, one in Equations(equations).items()))


def exact_step(equations: str, duration: str, fixed: dict[str, str] | None = None) -> str:
    """Statements that advance one linear differential equation over any time during which its inputs are constant.

    `fixed` gives the values that some of those inputs have during that time.
    """
    parsed = Equations(equations)
    (name, whole), *others = parsed.get_substituted_expressions()
    growth = str_to_sympy(whole.code).diff(str_to_sympy(name))  # minus one over the time constant, or 0 without a leak
    is_linear = name not in map(str, growth.free_symbols)
    if others or not is_linear or parsed.is_stochastic or whole.identifiers & {"t", "dt", "rand", "randn"}:
        raise NotImplementedError(
            f"d{name}/dt = {parsed[name].expr.code} is integrated from event to event, so it must be the only "
            f"differential equation, linear in {name}, and free of the time and of noise"
        )
    lines = [f"{one.varname} = {one.expr.code}" for one in parsed.ordered if one.varname in parsed.subexpr_names]
    bend = "" if growth == 0 else f" * exprel(({sympy_to_str(growth)}) * {duration})"
    lines.append(f"{name} += {_times(parsed[name].expr.code, duration)}{bend}")
    return word_substitute(joined(*lines), fixed or {})


def _times(expression: str, multiplier: str) -> str:
    """A quotient is multiplied before it is divided, as a charge is formed before it is put on a capacitor."""
    match _parsed(expression):
        case ast.BinOp(above, ast.Div(), below):
            return f"({ast.unparse(above)}) * {multiplier} / ({ast.unparse(below)})"
    return f"({expression}) * {multiplier}"


def _base_unit(dimensions: object) -> str:
    unit = get_unit(dimensions)
    return "1" if unit.is_dimensionless else repr(unit)


def _factors(node: ast.expr) -> Iterator[ast.expr]:
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            yield from (*_factors(left), *_factors(right))
        case ast.BinOp(left, ast.Div(), right):
            yield from (*_factors(left), ast.BinOp(ast.Constant(1), ast.Div(), right))
        case _:
            yield node


def _parsed(expression: str) -> ast.expr:
    """Brian2 reads it first, so that a typo is reported as in any other equation."""
    return ast.parse(Expression(expression).code.strip(), mode="eval").body
