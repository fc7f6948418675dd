"""One time step of a Brian2 network, followed with linear forms in place of numbers.

What cannot be followed is kept as its refusal, and raised only when it is used. So counters, monitors and whatever
else the output does not depend on may be anything.
"""

import ast
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from brian2 import DEFAULT_FUNCTIONS, Clock, Network, NetworkOperation
from brian2.core.variables import ArrayVariable

from respike.engines import Stream
from respike.engines.jax.capture import Block, capture
from respike.errors import InputError, nearest
from respike.export import Trained
from respike.export.forms import Form, Inexpressible, constant, evaluate


@dataclass(frozen=True)
class Firing:
    """A group spikes where `level` exceeds `threshold`. If the level is a `membrane`, the spike sets it to `reset`."""

    level: Form
    threshold: np.ndarray
    inclusive: bool
    membrane: str | None = None
    reset: np.ndarray | None = None


class Step:
    """`rules` says how each signal follows from the others, and `sizes` how many elements it has."""

    def __init__(self, trained: Trained) -> None:
        self.input, self._given = trained.input, trained.values
        network, blocks = capture("double", _without_operations, (trained.wiring, *trained.structure))
        known = [f"{part.name}.{name}" for part in network.sorted_objects for name in getattr(part, "variables", ())]
        for name in trained.values.keys() - set(known):
            raise InputError(f"the network has no variable {name}; the nearest is {nearest(name, known)}")
        blocks = [(runner, block) for runner, block in blocks if not block.template.endswith("monitor")]
        self.dt = min(float(runner.clock.dt_) for runner, _ in blocks)
        self.rules: dict[str, Form | Firing | Inexpressible] = {}
        self.sizes = {part.name: part.columns for part in trained.structure if isinstance(part, Stream)}
        self._now: dict[str, Form | Inexpressible] = {}  # the variables that this step has written so far
        self._variables = {_name(x): x for _, block in blocks for x in block.variables.values() if _is_array(x)}
        self._last_writer = {name: block for _, block in blocks for name in _written(block).values()}
        self.sizes |= {name: len(self._variables[name]) for name in self._last_writer}
        for runner, block in blocks:
            _refuse_winner_take_all(runner, block)
        for runner, block in blocks:
            self._follow(runner, block)
        for name in {trained.input, trained.output} - self.sizes.keys():
            raise InputError(f"the network has no signal {name}; the nearest is {nearest(name, self.sizes)}")

    def initial(self, name: str) -> np.ndarray:
        variable = self._variables[name]
        values = np.asarray(self._given[name] if name in self._given else variable.get_value()).ravel()
        if len(variable) and len(values) not in (1, len(variable)):
            raise InputError(f"{name} holds {len(variable)} values, not {len(values)}")
        return values

    def value(self, variable: ArrayVariable) -> Form:
        if (name := _name(variable)) in self._now:
            return _usable(self._now[name])
        return Form.signal(name, 1, self.sizes[name]) if name in self._last_writer else Form.of(self.initial(name))

    def _follow(self, runner: Any, block: Block) -> None:
        scope, written = _Scope(self, runner, block), _written(block)
        if len(set(written.values())) < len(written):
            raise Inexpressible(f"{runner.name}, which writes one variable at both ends of a synapse")
        if block.template in ("threshold", "spikegenerator"):
            space = block.options.get("eventspace_variable", block.variables.get("_spikespace"))
            self.sizes[_name(space)] = len(space) - 1
            self.rules[_name(space)] = _attempt(self._firing, scope)
        elif block.template in ("stateupdate", "summed_variable", "reset", "synapses"):
            scope.run(block.statements)
            change = getattr(self, f"_{block.template}")
            self._now |= {name: _attempt(change, scope, local, name) for local, name in written.items()}
        else:
            raise Inexpressible(f"{runner.name}, which is a {type(runner).__name__}")
        for name in written.values():
            if self._last_writer[name] is block:
                self.rules[name] = self._now[name]
                if isinstance(self._now[name], Form):
                    self._now[name] = Form.signal(name, 0, self.sizes[name])

    def _firing(self, scope: "_Scope") -> Firing:
        if scope.block.template != "threshold":
            raise Inexpressible(f"the fixed spike times of {scope.place}")
        if scope.block.options["_uses_refractory"]:
            raise Inexpressible(f"the refractory period of {scope.block.owner.name}")
        *statements, condition = scope.block.statements
        scope.run(statements)
        scope.check_clock()
        match ast.parse(condition.expr.strip(), mode="eval").body:
            case ast.Compare(high, [ast.Gt() | ast.GtE() as relation], [low]):
                inclusive = isinstance(relation, ast.GtE)
            case ast.Compare(low, [ast.Lt() | ast.LtE() as relation], [high]):
                inclusive = isinstance(relation, ast.LtE)
            case _:
                raise Inexpressible(f"the threshold `{condition.expr.strip()}` of {scope.block.owner.name}")
        return Firing(scope.evaluate(high) - scope.evaluate(low), np.zeros(1), inclusive)

    def _stateupdate(self, scope: "_Scope", local: str, name: str) -> Form:
        if scope.block.indices[local] != "_idx":
            raise Inexpressible(f"the write of {scope.place} to {name}, which is shared or not its own")
        return scope.result(local)

    def _summed_variable(self, scope: "_Scope", local: str, name: str) -> Form:
        if scope.block.options["_target_start"] or scope.block.options["_target_stop"] not in (-1, self.sizes[name]):
            raise Inexpressible(f"the sum of {scope.place} into a subgroup")
        return scope.result("_synaptic_var").summed(scope.index(scope.runner.target_varname), self.sizes[name])

    def _reset(self, scope: "_Scope", local: str, name: str) -> Form:
        space = scope.block.options["eventspace_variable"]
        before, after = scope.stored(local), self._stateupdate(scope, local, name)
        if not (jump := after - before).terms:
            return before + self._events(space).times(jump.constant)
        firing = _usable(self.rules[_name(space)])
        if after.terms or firing.membrane:
            raise Inexpressible(f"the reset of {name}, as it can only add a constant or set the membrane to one")
        if (offset := before - firing.level).terms or self._last_writer[name] is not scope.block:
            raise Inexpressible(
                f"the reset of {name}, unless the threshold tests that variable alone and all input comes before "
                "the test, as with a pathway's when='before_thresholds'"
            )
        self.rules[_name(space)] = replace(
            firing, level=before, threshold=offset.constant, membrane=name, reset=after.constant
        )
        raise Inexpressible(f"a use of the membrane {name}, as its neurons give out only spikes")

    def _synapses(self, scope: "_Scope", local: str, name: str) -> Form:
        pathway = scope.runner
        if scope.block.indices[local] == "_idx":
            raise Inexpressible(f"the plasticity of {name} in {scope.place}")
        if (jump := scope.result(local) - scope.stored(local)).terms:
            raise Inexpressible(f"the effect of {scope.place} on {name}, which is not a fixed weight")
        seconds = self._given.get(f"{pathway.name}.delay", pathway.variables["delay"].get_value())
        if len(delays := np.unique(np.round(np.asarray(seconds) / self.dt))) > 1:
            raise Inexpressible(f"the unequal delays of {scope.place}")
        events = self._events(pathway.source.variables[pathway.eventspace_name]).later(int(delays.sum()))
        arriving = events.at(pathway.synapse_sources.get_value()).times(jump.constant)
        return self.value(scope.block.variables[local]) + arriving.summed(scope.index(local), self.sizes[name])

    def _events(self, space: ArrayVariable) -> Form:
        """Before its threshold has run, a group's events are those of the last step."""
        return Form.signal(_name(space), int(_name(space) not in self.rules), len(space) - 1)


class _Scope:
    """The names of one block, each with an element for every neuron or synapse."""

    def __init__(self, step: Step, runner: Any, block: Block) -> None:
        self._step, self.runner, self.block, self.place = step, runner, block, runner.name
        self._locals: dict[str, Form | Inexpressible] = {}

    def run(self, statements: list[Any]) -> None:
        for statement in statements:
            in_place = statement.op not in ("=", ":=")
            text = f"{statement.var} {statement.op[:-1]} ({statement.expr})" if in_place else statement.expr
            self._locals[statement.var] = _attempt(self.evaluate, ast.parse(text.strip(), mode="eval").body)

    def check_clock(self) -> None:
        if not np.isclose(self.runner.clock.dt_, self._step.dt, atol=0):
            raise Inexpressible(f"the slower clock of {self.place}")

    def result(self, name: str) -> Form:
        self.check_clock()
        form = self._read(name)
        if form.terms and isinstance(variable := self.block.variables.get(name), ArrayVariable) and variable.is_integer:
            raise Inexpressible(f"the rounding of the integer {_name(variable)} in {self.place}")
        return form

    def evaluate(self, node: ast.expr) -> Form:
        with np.errstate(all="ignore"):  # of values that are not used; the graph is checked at the end
            return evaluate(node, self._read, self._call, self.place)

    def stored(self, name: str) -> Form:
        """A variable as it was before this block."""
        variable = self.block.variables[name]
        if isinstance(variable.owner, Clock) and variable.name != "dt":
            raise Inexpressible(f"the dependence of {self.place} on time")
        if not isinstance(variable, ArrayVariable):
            return Form.of(variable.get_value())
        value = self._step.value(variable)
        return value if self.block.indices[name] == "_idx" else value.at(self.index(name))

    def index(self, name: str) -> np.ndarray:
        """For each element of the block, the element of the variable that it means."""
        index, size = self.block.indices[name], len(self.block.owner)
        if hasattr(self.block.owner, "convolution"):  # it lists no synapses
            geometry, names = self.block.owner.convolution
            if geometry.inputs[:2] != (1, 1) or geometry.kernel != 1:
                raise Inexpressible(f"the convolution {self.block.owner.name} as a dense layer")
            weight = np.arange(size := geometry.fan_in * geometry.channels)
            if index in names:
                return (*np.divmod(weight, geometry.channels), weight)[names.index(index)]
        if index == "0":
            return np.zeros(size, int)
        return np.broadcast_to(self.stored(index).constant, size).astype(int)

    def _read(self, name: str) -> Form:
        return _usable(self._locals[name]) if name in self._locals else self.stored(name)

    def _call(self, node: ast.Call) -> Form:
        function = self.block.variables[name := ast.unparse(node.func)]
        if isinstance(function, Stream) and function.name == self._step.input:
            columns = constant(self.evaluate(node.args[1]), node, self.place)
            index = np.broadcast_to(columns, len(self.block.owner)).astype(int)
            return Form.signal(function.name, 0, function.columns).at(index)
        if function is not DEFAULT_FUNCTIONS.get(name) or not function.stateless:
            raise Inexpressible(f"the function {name}() in {self.place}")
        return Form.of(function(*(constant(self.evaluate(part), node, self.place) for part in node.args)))


def _without_operations(wiring: Any, *structure: Any) -> Network:
    network = wiring(*structure)
    for part in network.sorted_objects:
        if isinstance(part, NetworkOperation):
            raise Inexpressible(f"the network operation {part.name}")
    return network


def _refuse_winner_take_all(runner: Any, block: Block) -> None:
    """It would be met in any case, but as one of its parts, and perhaps after something of less weight."""
    if block.template == "synapses" and runner.source.name == runner.target.name:
        for statement in block.statements:
            if statement.op == "=" and block.indices[statement.var] == "_postsynaptic_idx":
                name = _name(block.variables[statement.var])
                raise Inexpressible(f"the winner-take-all {block.owner.name}, in which a spike overwrites {name}")


def _written(block: Block) -> dict[str, str]:
    """The variables that a block writes, by their name in it and in the network."""
    if block.template == "summed_variable":
        return {"_synaptic_var": _name(block.options["_target_var"])}
    variables = {statement.var: block.variables.get(statement.var) for statement in block.statements}
    return {local: _name(variable) for local, variable in variables.items() if _is_array(variable)}


def _is_array(variable: Any) -> bool:
    return isinstance(variable, ArrayVariable)


def _name(variable: Any) -> str:
    return variable.owner.name if variable.name == "_spikespace" else f"{variable.owner.name}.{variable.name}"


def _attempt(compute: Any, *arguments: Any) -> Any:
    try:
        return compute(*arguments)
    except Inexpressible as refusal:
        return refusal


def _usable(value: Any) -> Any:
    if isinstance(value, Inexpressible):
        raise value
    return value
