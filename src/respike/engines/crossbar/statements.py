"""What a compiler may do with the statements of a code object."""

from collections.abc import Sequence

from brian2.codegen.generators.cpp_generator import CPPCodeGenerator
from brian2.codegen.statements import Statement
from brian2.core.functions import DEFAULT_FUNCTIONS, Function
from brian2.core.variables import ArrayVariable
from brian2.synapses.synapses import SummedVariableUpdater
from brian2.utils.stringtools import get_identifiers


def is_pure(function: Function) -> bool:
    """Whether a call may be skipped, repeated or reordered: it draws no random number, and is not a user's."""
    return function in DEFAULT_FUNCTIONS.values() and function.stateless


def are_pure(generator: CPPCodeGenerator, statements: Sequence[Statement]) -> bool:
    used = [generator.variables.get(name) for statement in statements for name in get_identifiers(statement.expr)]
    return all(is_pure(value) for value in used if isinstance(value, Function))


def write_apart(
    generator: CPPCodeGenerator, statements: Sequence[Statement], *moving: str, ignored: Sequence[str] = ()
) -> bool:
    """Whether all that is written is reached through one index, which differs in every pass of the loop."""
    read, write, indices, _ = generator.arrays_helper(statements)
    variables = generator.variables
    for name in write - set(ignored):
        aliases = [other for other in read | write | indices if variables[other] is variables[name]]
        used = {generator.variable_indices[alias] for alias in aliases}
        if len(used) > 1 or not used <= set(moving):
            return False
    return True


def summed_updater(generator: CPPCodeGenerator) -> SummedVariableUpdater | None:
    """The summed variable that a code object computes. Brian2 tells a generator only the code object's name."""
    updaters = getattr(generator.owner, "summed_updaters", {}).values()
    found = [updater for updater in updaters if generator.name.startswith(f"{updater.name}_codeobject")]
    return found[0] if len(found) == 1 else None


def element(generator: CPPCodeGenerator, variable: ArrayVariable, index: str = "_idx") -> str:
    """As the generated code spells it."""
    return f"{generator.get_array_name(variable)}[{index}]"
