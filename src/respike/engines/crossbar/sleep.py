"""Which code objects may skip the neurons that are at rest, and which others have to wake them.

`include/pages.h` has the idea. It is kept to whole numbers, since they come to rest and decaying floats do not.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from brian2 import BinomialFunction, Clock, TimedArray
from brian2.codegen.generators.cpp_generator import CPPCodeGenerator
from brian2.codegen.statements import Statement
from brian2.core.functions import DEFAULT_FUNCTIONS, Function
from brian2.core.variables import ArrayVariable, Constant

from respike.engines.stream import Stream

_SMALLEST_GROUP = 64
_ALL = "crossbar::ALL_PAGES"
_MONITORS = ("spikemonitor", "statemonitor", "ratemonitor")
# The templates that leave the pages which they wrote in `_written`, each with the index that these pages count in.
_TRACKED = {"stateupdate": "_idx", "reset": "_idx", "synapses": "_postsynaptic_idx"}


@dataclass(frozen=True)
class Access:
    """How a code object uses arrays, by their names in C++."""

    watched: frozenset[str] = frozenset()  # if it sleeps: those that it depends on
    written: Mapping[str, str] = field(default_factory=dict)  # those that it may write, each with the pages as C++
    is_known: bool = True  # or else it may write anything

    @classmethod
    def of(cls, generator: CPPCodeGenerator, statements: Sequence[Statement], is_pure: bool) -> "Access":
        variables, template = generator.variables, generator.template_name
        read, write, indices, _ = generator.arrays_helper(statements)
        arrays = {name: value for name, value in variables.items() if isinstance(value, ArrayVariable)}
        sleeps = template in ("stateupdate", "threshold") and is_pure and _can_rest(generator, read | indices, write)

        def pages(name: str) -> str:
            if template not in _TRACKED or (template == "stateupdate" and not sleeps) or arrays[name].scalar:
                return _ALL
            return (
                "{written}" if generator.variable_indices[name] == _TRACKED[template] else f"({{written}} ? {_ALL} : 0)"
            )

        written: dict[str, str] = {}
        for name in sorted(write | set(_written_by_template(generator, arrays))):
            array = generator.device.get_array_name(arrays[name])
            written[array] = pages(name) if written.get(array, pages(name)) == pages(name) else _ALL
        watched = frozenset(generator.device.get_array_name(arrays[name]) for name in read | write if sleeps)
        return cls(watched, written, all(_is_harmless(value) for value in variables.values()))

    def wakes(self, sleeper: "Access") -> list[str]:
        """The pages of a sleeper that have to wake after this has run. `{written}` stands for its `_written`."""
        if not sleeper.watched:
            return []
        return sorted({self.written[name] for name in sleeper.watched & set(self.written)}) if self.is_known else [_ALL]


UNKNOWN = Access(is_known=False)


def _can_rest(generator: CPPCodeGenerator, read: set[str], write: set[str]) -> bool:
    """Whether a neuron's result depends only on its own whole numbers, and on shared values other than the time."""
    size = generator.variables["N"]
    if not isinstance(size, Constant) or size.value < _SMALLEST_GROUP:
        return False

    def is_own(name: str) -> bool:
        array = generator.variables[name]
        is_whole = np.dtype(array.dtype).kind in "biu"
        return (
            is_whole and generator.variable_indices[name] == "_idx" and not array.dynamic and array.size == size.value
        )

    def is_parameter(name: str) -> bool:
        array = generator.variables[name]
        return array.scalar and (array.name == "dt" or not isinstance(array.owner, Clock))

    return all(map(is_own, write)) and all(is_own(name) or is_parameter(name) for name in read)


def _written_by_template(generator: CPPCodeGenerator, arrays: Mapping[str, ArrayVariable]) -> Iterator[str]:
    """Beside its statements. A template that is not listed here is taken to write all that it can reach."""
    template = generator.template_name
    for name, array in arrays.items():
        if template == "threshold":
            is_written = name in ("not_refractory", "lastspike")
        elif template in _MONITORS:
            is_written = array.owner.name == generator.owner.name
        else:
            is_written = template not in (*_TRACKED, "synapses_push_spikes")
        if is_written:
            yield name


def _is_harmless(value: object) -> bool:
    """A user's own C++ function can write to any array."""
    is_ours = isinstance(value, TimedArray | BinomialFunction | Stream)
    return not isinstance(value, Function) or is_ours or value in DEFAULT_FUNCTIONS.values()
