"""From a Brian2 network to a plan. The statements are those that Brian2 itself derives from the equations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from brian2 import DEFAULT_FUNCTIONS, Clock, Network, NeuronGroup, PoissonGroup, Subgroup, Synapses, TimedArray, second
from brian2.codegen.generators.cpp_generator import c_data_type
from brian2.core.variables import ArrayVariable, Constant, Subexpression
from brian2.groups.group import CodeRunner
from brian2.parsing.statements import parse_statement

from respike.engines.gpu.portable.plan import Group, Operation, Plan, Statement
from respike.engines.gpu.statements import Unsupported, guarded, names, rewrite, side_of
from respike.engines.releases import has_step
from respike.engines.stock import distinct
from respike.engines.stream import _EARLY, Stream, Table

_RESERVED = {"i", "j", "N", "N_incoming", "N_outgoing", "delay", "lastspike", "lastupdate", "not_refractory"}
# Brian2's templates for what it runs in a step.
_PERIODIC = ("stateupdate", "summed_variable", "statemonitor")
_ON_EVENTS = ("threshold", "spikegenerator", "reset", "synapses", "spikemonitor")
_SIDES = {"_presynaptic_idx": "pre", "_postsynaptic_idx": "post"}


@dataclass
class Description:
    """A plan, and how its arrays relate to the network's."""

    plan: Plan
    origins: dict[str, ArrayVariable] = field(default_factory=dict)  # of the plan's variables and delays
    orders: dict[str, np.ndarray] = field(default_factory=dict)  # the network's index of each element of a group
    spans: dict[str, range] = field(default_factory=dict)  # the neurons that a monitor of events sees
    copies: dict[str, dict[str, str]] = field(default_factory=dict)  # a monitor's variables, and the plan's for them
    streams: dict[str, np.ndarray] = field(default_factory=dict)  # the rows of those that the network itself holds


def describe(network: Network) -> Description:
    """The network must be on the runtime device."""
    parts = [part for part in network.sorted_objects if part.active]
    for part in parts:
        is_group = isinstance(part, NeuronGroup | PoissonGroup | Subgroup | Synapses)
        if not is_group and getattr(part, "template", None) not in (*_PERIODIC, *_ON_EVENTS):
            raise Unsupported(f"the {type(part).__name__} {part.name}")
        if not has_step(part.clock):
            raise Unsupported(f"a clock that ticks at listed times, as in {part.name}")
    network.run(0 * second, namespace={})  # which makes the code objects
    runners = [part for part in parts if isinstance(part, CodeRunner) and part.codeobj is not None]
    description = Description(Plan(min(float(part.clock.dt) for part in parts)))
    operations = [
        operation
        for number, runner in enumerate(runners)
        for operation in _Reader(description, runner, number).operations()
        if description.plan.groups[operation.group].size and (operation.code or operation.kind != "update")
    ]
    plan = description.plan
    # A trace records, at the start of a step, the copy that the step before made where the monitor stood.
    plan.operations = sorted(operations, key=lambda operation: operation.kind != "trace")
    for name in [name for name, group in plan.groups.items() if not group.size]:
        del plan.groups[name], plan.connections[name]
    return description


class _Reader:
    """Translates one of the things that Brian2 runs in a step."""

    def __init__(self, description: Description, runner: Any, number: int) -> None:
        self._description, self._plan, self._runner, self._number = description, description.plan, runner, number
        self._variables, self._indices = runner.codeobj.variables, runner.codeobj.variable_indices
        self._owner = runner.source if runner.template.endswith("monitor") else runner.group
        self._name = self._group(self._owner)
        self._every = self._steps(runner.clock)

    def operations(self) -> Iterator[Operation]:
        runner, template = self._runner, self._runner.template
        if self._every > 1 and template not in _PERIODIC:
            raise Unsupported(f"events on a clock slower than the fastest, as in {runner.name}")
        if template == "stateupdate":
            inside = self._inside(self._owner)
            yield self._update([self._guarded(line, inside) if inside else line for line in self._code()])
        elif template == "threshold":
            flag = self._flag(self._name, runner.event)
            code = self._code(_cond=flag)
            if runner.template_kwds["_uses_refractory"]:
                after = ("not_refractory", "False"), ("lastspike", "t")
                code += [guarded(Statement(self._resolve(name), "=", value), flag) for name, value in after]
            yield self._update(code)
        elif template == "spikegenerator":
            yield self._update(self._generator())
        elif template == "reset":
            yield self._update([self._guarded(line, self._flag(self._name, runner.event)) for line in self._code()])
        elif template == "synapses":
            self._description.origins[f"{runner.name}.delay"] = runner.variables["delay"]
            flag = self._flag(self._group(runner.source), runner.event)
            yield Operation("pathway", runner.name, self._name, self._code(), event=flag, side=runner.prepost)
        elif template == "summed_variable":
            yield from self._sum()
        else:
            yield from self._monitor()

    def _generator(self) -> list[Statement]:
        """Each neuron reads down its own column of the steps in which it spikes."""
        variables, group = self._owner.variables, self._plan.groups[self._name]
        if variables["_period_bins"].get_value().any():
            raise Unsupported(f"a SpikeGeneratorGroup with a period, as {self._name} has")
        neurons, steps = variables["neuron_index"].get_value(), variables["_timebins"].get_value()
        order, counts = np.lexsort((steps, neurons)), np.bincount(neurons, minlength=group.size)
        rows = np.full((counts.max() + 1, group.size), -1, np.int32)
        rows[np.arange(len(order)) - np.repeat(np.cumsum(counts) - counts, counts), neurons[order]] = steps[order]
        group.variables["aux_row"], flag = "int32", self._flag(self._name, "spike")
        due = f"{self._fixed_stream(self._name, rows, 1.0)}(aux_row, {self._declare(self._name, variables['i'])})"
        return [Statement(flag, "=", f"{due} == t_in_timesteps"), Statement("aux_row", "=", f"aux_row + int({flag})")]

    def _sum(self) -> Iterator[Operation]:
        runner = self._runner
        neurons, side = self._group(runner.target), side_of(runner.target_varname)[1]
        total = self._declare(neurons, runner.target_var)
        clear, inside = Statement(total, "=", "0"), self._inside(runner.target)
        code = [guarded(clear, inside) if inside else clear]
        yield Operation("update", f"{neurons}_clear{self._number}", neurons, code, self._every)
        yield self._update([Statement(f"{total}_{side}", "+=", line.expression) for line in self._code()])

    def _monitor(self) -> Iterator[Operation]:
        runner, group, is_trace = self._runner, self._plan.groups[self._name], self._runner.template == "statemonitor"
        recorded = [name for name in sorted(runner.record_variables) if is_trace or name not in ("i", "t")]
        copies = self._description.copies[runner.name] = {name: f"aux_{runner.name}_{name}_seen" for name in recorded}
        group.variables |= {copy: np.dtype(runner.variables[name].dtype).name for name, copy in copies.items()}
        code = [Statement(copy, "=", self._expression(f"_source_{name}")) for name, copy in copies.items()]
        yield Operation("update", f"{runner.name}_copy", self._name, code, self._every)

        start, columns = getattr(self._owner, "start", 0), list(copies.values())
        if is_trace:
            elements = np.argsort(self._description.orders[self._name])[start + np.asarray(runner.record, int)].tolist()
            yield Operation("trace", runner.name, self._name, every=self._every, recorded=columns, elements=elements)
        else:
            self._description.spans[runner.name] = range(start, start + len(self._owner))
            flag = self._flag(self._name, runner.event)
            yield Operation("spikes", runner.name, self._name, event=flag, recorded=columns)

    def _update(self, code: list[Statement]) -> Operation:
        """Not named after the runner, whose name can depend on the other networks in this process."""
        return Operation("update", f"{self._name}_update{self._number}", self._name, code, self._every)

    def _code(self, **targets: str) -> list[Statement]:
        lines = (line.partition("#")[0].strip() for line in self._runner.abstract_code.splitlines())
        statements = [parse_statement(part) for line in lines for part in line.split(";") if part.strip()]
        return [self._statement(name, operator, value, targets) for name, operator, value, _ in statements]

    def _statement(self, name: str, operator: str, expression: str, targets: dict[str, str]) -> Statement:
        target, value = targets.get(name) or self._resolve(name), self._expression(expression)
        variable, (own_name, side) = self._variables.get(name), side_of(target)
        group = self._plan.groups[self._plan.groups[self._name].ends.get(side, self._name)]
        if own_name in group.links:
            raise Unsupported(f"a write to the linked variable {name}, as in {self._runner.name}")
        if isinstance(variable, ArrayVariable) and variable.scalar and re.search(r"\brandn?\(", value):
            raise Unsupported(f"a random value for the shared variable {name}, as in {self._runner.name}")
        if side and operator in ("+=", "-="):
            statement = Statement(target, "+=", value if operator == "+=" else f"-({value})")
        else:
            statement = Statement(target, "=", value if operator == "=" else f"{target} {operator[:-1]} ({value})")
        condition = getattr(variable, "conditional_write", None)
        if condition is None or condition.name in (self._runner.override_conditional_write or ()):
            return statement
        return guarded(statement, self._declare(self._group(condition.owner), condition) + (side and f"_{side}"))

    def _guarded(self, statement: Statement, condition: str) -> Statement:
        return guarded(statement, condition, statement.target not in self._plan.groups[self._name].variables)

    def _expression(self, expression: str) -> str:
        return rewrite(expression, self._resolve, self._call)

    def _resolve(self, name: str) -> str:
        variable = self._variables.get(name)
        if isinstance(variable, Constant):
            return repr(np.asarray(variable.value).item())
        if isinstance(variable, Subexpression):
            expression = self._expression(variable.expr)
            return f"int({expression})" if variable.is_integer and names(expression) else expression
        if not isinstance(variable, ArrayVariable):
            return f"aux_{name}_{self._number}"  # a temporary
        if isinstance(variable.owner, Clock):
            return self._time(variable.name, variable.owner)
        return self._reference(name, variable, self._indices[name])

    def _reference(self, name: str, variable: ArrayVariable, index: str) -> str:
        owner, ends = self._group(variable.owner), self._plan.groups[self._name].ends
        if index == "0" and owner != self._name and ends:
            side = "pre" if owner == ends["pre"] != ends["post"] else "post"
        else:
            side = _SIDES.get(index, "")
        holder, own_name = ends.get(side, self._name), self._declare(owner, variable)
        if index in ("_idx", "_sub_idx", *_SIDES) or (index == "0" and owner == holder):
            index = "_idx"
        elif index != "0":  # a variable that holds the index
            index = self._resolve(index)
        if (owner, index) != (holder, "_idx"):
            if self._plan.groups[owner].ends or index not in ("0", "_idx", *self._plan.groups[holder].variables):
                raise Unsupported(f"the indirect variable {name}, as in {self._runner.name}")
            link = f"aux_{owner}_{own_name}_at_{index}_by_{holder}"
            self._plan.groups[holder].links[link] = owner, own_name, index
            own_name = link
        return own_name + (side and f"_{side}")

    def _time(self, name: str, clock: Clock) -> str:
        """A slower clock stands at the time of its next tick."""
        steps, dt = self._steps(clock), repr(float(clock.dt))
        count = "t_in_timesteps" if steps == 1 else f"(t_in_timesteps + {steps - 1}) // {steps}"
        return {"dt": dt, "timestep": count, "t": "t" if steps == 1 else f"({count}) * {dt}"}[name]

    def _call(self, name: str, arguments: list[str]) -> str | None:
        function = self._variables[name]
        if isinstance(function, Table):
            return f"int({self._stream(function.name, function.rows, 1.0)}({arguments[0]}, 0))"
        if isinstance(function, Stream):
            return f"{self._stream(function.name, function.rows, function.dt)}({', '.join(arguments)})"
        if isinstance(function, TimedArray):  # it keeps its last row, where a stream would start again
            rows = np.asarray(function.values, float).reshape(len(function.values), -1)
            time, column, *_ = *arguments, "0"
            reader = self._fixed_stream(function.name.strip("_"), rows, float(function.dt))
            return f"{reader}(clip({time}, 0, {(len(rows) - 1) * float(function.dt)!r}), {column})"
        if name == "poisson" or name not in DEFAULT_FUNCTIONS or function.pyfunc is not DEFAULT_FUNCTIONS[name].pyfunc:
            raise Unsupported(f"the function {name}, in {self._runner.name}")
        if name == "timestep":  # Brian2's would ask for units
            return "floor((({0}) + 1e-3 * ({1})) / ({1}))".format(*arguments)
        return None

    def _stream(self, name: str, like: np.ndarray, dt: float) -> str:
        """Add a stream to the plan, and return the function that reads it."""
        kind = "uint8_t" if like.dtype == np.uint8 else c_data_type(like.dtype)
        facts = {"columns": str(like.shape[1]), "type": kind, "dt": repr(dt), "early": repr(_EARLY)}
        self._plan.streams[name] = facts | {"file": distinct(name)}
        return f"aux_stream_{name}"

    def _fixed_stream(self, name: str, rows: np.ndarray, dt: float) -> str:
        self._description.streams[f"aux_{name}"] = np.ascontiguousarray(rows)
        return self._stream(f"aux_{name}", rows, dt)

    def _group(self, part: Any) -> str:
        """Add a group to the plan, or the one that it is a slice of, and return its name."""
        part = part.source if isinstance(part, Subgroup) else part
        if part.name not in self._plan.groups:
            ends, order = {}, np.arange(len(part))
            if isinstance(part, Synapses):
                if isinstance(part.source, Synapses) or isinstance(part.target, Synapses):
                    raise Unsupported(f"synapses on synapses, as {part.name} are")
                ends = {"pre": self._group(part.source), "post": self._group(part.target)}
                pairs = np.array([part.variables[f"_synaptic_{side}"].get_value() for side in ends])
                order = np.argsort(pairs[0], kind="stable")  # GeNN would return them in this order
                self._plan.connections[part.name] = pairs[:, order]
            self._plan.groups[part.name], self._description.orders[part.name] = Group(len(part), ends=ends), order
        return part.name

    def _declare(self, group: str, variable: ArrayVariable) -> str:
        is_free = variable.name not in _RESERVED and not variable.name.startswith("_")
        name = variable.name if is_free else f"aux_{variable.name.strip('_')}_of_{group}_kept"
        self._plan.groups[group].variables[name] = np.dtype(variable.dtype).name
        self._description.origins[f"{group}.{name}"] = variable
        return name

    def _flag(self, group: str, event: str) -> str:
        """The variable that says whether a neuron had `event` when its condition was last tested."""
        self._plan.groups[group].variables[f"aux_had_{event}"] = "bool"
        return f"aux_had_{event}"

    def _inside(self, part: Any) -> str:
        """The condition for belonging to a slice of a group. It is empty for a whole one."""
        if not isinstance(part, Subgroup):
            return ""
        index = self._declare(self._group(part), part.source.variables["i"])
        return f"{index} >= {part.start} and {index} < {part.stop}"

    def _steps(self, clock: Clock) -> int:
        steps = float(clock.dt) / self._plan.dt
        if abs(steps - round(steps)) > 1e-6:
            raise Unsupported(f"the clock of {clock.dt}, which is no multiple of the shortest step")
        return round(steps)
