"""How a code object uses arrays: what it writes, and what would let it skip the neurons that are at rest.

`include/pages.h` has the idea. Sleep is kept to whole numbers, since they come to rest and decaying floats do not.
"""

import ast
import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from brian2 import BinomialFunction, TimedArray, second
from brian2.codegen.generators.cpp_generator import CPPCodeGenerator, c_data_type
from brian2.codegen.statements import Statement
from brian2.core.functions import DEFAULT_FUNCTIONS, Function
from brian2.core.variables import ArrayVariable, Constant

from respike.engines.crossbar.statements import summed_updater
from respike.engines.releases import AnyClock, has_step
from respike.engines.stream import Stream

if TYPE_CHECKING:
    from respike.engines.crossbar.sums import GatedSum

ALL_PAGES = "crossbar::ALL_PAGES"

_SMALLEST_SLEEPER = {"stateupdate": 64, "threshold": 16}  # neurons
_SMALLEST_TIMED = 128
_MONITORS = ("spikemonitor", "statemonitor", "ratemonitor")
# The templates that leave the pages which they wrote in `_written`, each with the index that these pages count in.
_TRACKED = {"stateupdate": "_idx", "reset": "_idx", "synapses": "_postsynaptic_idx"}


@dataclass(frozen=True)
class Timer:
    """Of a threshold that a neuron cannot cross before one of its own times has come."""

    type: str
    size: int
    arrays: frozenset[str]
    earliest: str  # this and the next: C++
    now: str


@dataclass(frozen=True)
class Access:
    """Arrays go by their names in C++."""

    template: str = ""
    owner: str = ""
    watched: frozenset[str] = frozenset()  # if it sleeps: those that it depends on
    written: Mapping[str, str] = field(default_factory=dict)  # those that it may write, each with the pages as C++
    written_at: Mapping[str, str] = field(default_factory=dict)  # the same, with the index, or "" for several
    used: frozenset[str] = frozenset()  # all that it can reach
    timer: Timer | None = None
    sum: "GatedSum | None" = None
    transposed: tuple[str, ...] = ()  # those that it uses by columns
    is_known: bool = False  # or else it may use anything

    @classmethod
    def of(cls, generator: CPPCodeGenerator, statements: Sequence[Statement], is_pure: bool) -> "Access":
        variables, template = generator.variables, generator.template_name
        read, write, indices, _ = generator.arrays_helper(statements)
        arrays = {name: value for name, value in variables.items() if isinstance(value, ArrayVariable)}
        sleeps = is_pure and _can_rest(generator, read | indices, write)

        def pages(name: str) -> str:
            if template not in _TRACKED or (template == "stateupdate" and not sleeps) or arrays[name].scalar:
                return ALL_PAGES
            is_tracked = generator.variable_indices[name] == _TRACKED[template]
            return "{written}" if is_tracked else f"({{written}} ? {ALL_PAGES} : 0)"

        written: dict[str, str] = {}
        written_at: dict[str, str] = {}
        for name in sorted(write | set(_written_by_template(generator, arrays))):
            array = generator.device.get_array_name(arrays[name])
            written[array] = pages(name) if written.get(array, pages(name)) == pages(name) else ALL_PAGES
            index = generator.variable_indices[name]
            written_at[array] = index if written_at.get(array, index) == index else ""
        return cls(
            template,
            generator.owner.name,
            watched=frozenset(generator.device.get_array_name(arrays[name]) for name in read | write if sleeps),
            written=written,
            written_at=written_at,
            used=frozenset(map(generator.device.get_array_name, arrays.values())),
            timer=_timer(generator, statements) if template == "threshold" and is_pure else None,
            is_known=all(_is_harmless(value) for value in variables.values()),
        )

    def shares(self, array: str, accesses: Iterable["Access"]) -> bool:
        """Whether other code among some code objects may read or write an array."""
        return any(not other.is_known or (other is not self and array in other.used) for other in accesses)

    def pages_written(self, arrays: frozenset[str]) -> list[str]:
        """Where this may have written to some arrays, as C++. `{written}` stands for its `_written`."""
        if arrays and not self.is_known:
            return [ALL_PAGES]
        return sorted({self.written[name] for name in arrays & set(self.written)})


def _size(generator: CPPCodeGenerator) -> int:
    """Of the group, or 0 if it is not known yet."""
    size = generator.variables.get("N")
    return int(size.value) if isinstance(size, Constant) else 0


def _is_own(generator: CPPCodeGenerator, name: str, kinds: str) -> bool:
    """Whether each neuron has its own value of a variable, of one of NumPy's kinds of type."""
    array = generator.variables[name]
    is_plain = generator.variable_indices[name] == "_idx" and not array.dynamic and array.size == _size(generator)
    return is_plain and np.dtype(array.dtype).kind in kinds


def _can_rest(generator: CPPCodeGenerator, read: set[str], write: set[str]) -> bool:
    """Whether a neuron's result depends only on its own whole numbers, and on shared values other than the time."""
    if _size(generator) < _SMALLEST_SLEEPER.get(generator.template_name, np.inf):
        return False

    def is_parameter(name: str) -> bool:
        array = generator.variables[name]
        return array.scalar and (array.name == "dt" or not isinstance(array.owner, AnyClock))

    return all(_is_own(generator, name, "biu") for name in write | {name for name in read if not is_parameter(name)})


def _timer(generator: CPPCodeGenerator, statements: Sequence[Statement]) -> Timer | None:
    """For a condition such as `now >= first or now > second`, alone or before an `and`, where `now` is shared."""
    varying = [statement for statement in statements if not statement.scalar]
    if _size(generator) < _SMALLEST_TIMED or len(varying) != 1 or not has_step(generator.owner.clock):
        return None
    condition = ast.parse(varying[0].expr, mode="eval").body
    while isinstance(condition, ast.BoolOp) and isinstance(condition.op, ast.And):
        condition = condition.values[0]
    times, nows = set(), set()
    for option in condition.values if isinstance(condition, ast.BoolOp) else [condition]:
        match option:
            case ast.Compare(ast.Name(now), [ast.Gt() | ast.GtE()], [ast.Name(time)]) | ast.Compare(
                ast.Name(time), [ast.Lt() | ast.LtE()], [ast.Name(now)]
            ):
                times.add(time)
                nows.add(now)
            case _:
                return None
    arrays = {name: value for name, value in generator.variables.items() if isinstance(value, ArrayVariable)}
    are_own = all(name in arrays and _is_own(generator, name, "f") and arrays[name].dim is second.dim for name in times)
    if not are_own or len(nows) > 1 or (now in arrays and not arrays[now].scalar):
        return None
    elements = [f"{generator.get_array_name(arrays[name])}[_idx]" for name in sorted(times)]
    names = frozenset(generator.device.get_array_name(arrays[name]) for name in times)
    kind = c_data_type(np.result_type(*(arrays[name].dtype for name in times)))
    return Timer(kind, _size(generator), names, functools.reduce("crossbar::earlier({}, {})".format, elements), now)


def _written_by_template(generator: CPPCodeGenerator, arrays: Mapping[str, ArrayVariable]) -> Iterator[str]:
    """Beside its statements. A template that is not listed here is taken to write all that it can reach."""
    template, updater = generator.template_name, summed_updater(generator)
    for name, array in arrays.items():
        if template == "threshold":
            is_written = name in ("not_refractory", "lastspike")
        elif template in _MONITORS:
            is_written = array.owner.name == generator.owner.name
        elif template == "summed_variable":
            is_written = updater is None or array is updater.target_var
        else:
            is_written = template not in (*_TRACKED, "synapses_push_spikes")
        if is_written:
            yield name


def _is_harmless(value: object) -> bool:
    """A user's own C++ function can use any array."""
    is_ours = isinstance(value, TimedArray | BinomialFunction | Stream)
    return not isinstance(value, Function) or is_ours or value in DEFAULT_FUNCTIONS.values()
