"""The rewiring for Brian2GeNN: a step of the model becomes several steps of GeNN, its phases.

A step of GeNN runs one block of code for each synapse, sums one value from them for each target, and then runs one
block for each neuron. Any schedule fits into that if each statement waits for its phase.
"""

import copy
import itertools
from collections import defaultdict
from collections.abc import Mapping

from respike.engines.gpu.messages import separate
from respike.engines.gpu.portable.functions import WORD
from respike.engines.gpu.portable.plan import Operation, Plan, Statement
from respike.engines.gpu.statements import Unsupported, guarded, rewrite

LONGEST_DELAY = 64 * WORD - 1  # steps
_DRAWS = 1024  # random numbers that an element can draw in a step


class Phases:
    """`delays` holds the longest delay of each pathway, in steps."""

    def __init__(self, original: Plan, delays: Mapping[str, int]) -> None:
        self.plan, self._dt = copy.deepcopy(original), original.dt
        self.spikes_at: dict[str, int] = {}  # the phase in which each monitor's events are GeNN's spikes
        self._code: dict[str, list[Statement]] = defaultdict(list)
        self._phase, self._neurons_ran, self._draws = 0, False, itertools.count()
        for name, group in self.plan.groups.items():
            for owner, variable, _ in group.links.values():
                raise Unsupported(f"linked variables, such as {owner}.{variable} in {name}")
        for operation in self.plan.operations:
            if operation.kind == "spikes":
                self._spikes(operation)
            elif operation.kind == "pathway":
                self._synapses(operation, self._arrival(operation, delays[operation.name]))
            elif operation.kind == "update" and self.plan.groups[operation.group].ends:
                self._synapses(operation)
            elif operation.kind == "update":
                self._neurons(operation.group, operation.code, operation.every)
        self.count = self._phase + 1
        self._finish()

    def _neurons(self, name: str, code: list[Statement], every: int = 1) -> None:
        self._place(name, code, every)
        self._neurons_ran = True

    def _synapses(self, operation: Operation, condition: str = "") -> None:
        """The first message goes out at once, and each further one waits in its outbox for a phase of its own."""
        name, synapses = operation.group, self.plan.groups[operation.group]
        code, messages = separate(self.plan, operation)
        if any(message.side == "pre" for message in messages):
            raise Unsupported(f"a write to a presynaptic variable, as in {operation.name}")
        if self._neurons_ran:
            self._next_phase()
        held = [message.outbox for message in messages[1:]]
        synapses.variables |= dict.fromkeys(held, "float64")
        self._place(name, [Statement(outbox, "=", "0") for outbox in held])
        self._place(name, code, operation.every, condition)
        for message in messages:
            if self._neurons_ran:
                self._next_phase()
            self._place(name, [Statement("aux_sent", "=", message.outbox)])
            neurons, inbox = synapses.ends["post"], f"aux_{name}_in"
            synapses.variables["aux_sent"] = self.plan.groups[neurons].variables[inbox] = "float64"
            self._neurons(neurons, [Statement(message.inbox, "=", inbox), *message.effect], operation.every)

    def _arrival(self, pathway: Operation, longest: int) -> str:
        """The condition that an event reaches a synapse now. Its neuron keeps the past steps as bits."""
        if longest > LONGEST_DELAY:
            raise Unsupported(f"a delay above {LONGEST_DELAY} steps, as in {pathway.name}")
        synapses, delay = self.plan.groups[pathway.group], f"aux_{pathway.name}_delay"
        words = [f"aux_{pathway.name}_past{number}" for number in range(longest // WORD + 1)]
        synapses.variables[delay] = "int32"
        self.plan.groups[synapses.ends[pathway.side]].variables |= dict.fromkeys(words, "int64")
        incoming = [pathway.event, *(f"aux_bit({word}, {WORD - 1})" for word in words[:-1])]
        shifts = [Statement(word, "=", f"aux_pushed({word}, {bit})") for word, bit in zip(words, incoming, strict=True)]
        self._neurons(synapses.ends[pathway.side], shifts[::-1])
        bits = (f"aux_bit({word}_{pathway.side}, {delay} - {number * WORD}) == 1" for number, word in enumerate(words))
        return f"({' or '.join(bits)})"

    def _spikes(self, monitor: Operation) -> None:
        if self._phase in self.spikes_at.values():
            self._next_phase()
        self.spikes_at[monitor.name] = self._phase
        self.plan.groups[monitor.group].variables["aux_spikes"] = "bool"
        self._neurons(monitor.group, [Statement("aux_spikes", "=", monitor.event)])

    def _next_phase(self) -> None:
        self._phase, self._neurons_ran = self._phase + 1, False

    def _place(self, name: str, code: list[Statement], every: int = 1, condition: str = "") -> None:
        """Add statements to a group's block, for the current phase. Synapses take the time from their target."""
        group, block = self.plan.groups[name], self._code[name]
        phase, step = ("aux_phase_post", "aux_step_post") if group.ends else ("aux_phase", "aux_step")
        time = {"t": f"{step} * {self._dt!r}", "t_in_timesteps": step}

        def uniform() -> str:
            if (draw := next(self._draws)) >= _DRAWS:
                raise Unsupported(f"more than {_DRAWS} calls of rand() and randn()")
            group.variables[f"aux_{name}_key"] = "int64"
            return f"aux_uniform(aux_{name}_key, {step} * {_DRAWS} + {draw})"

        def random(function: str, arguments: list[str]) -> str | None:
            if function == "randn":  # Box and Muller
                return f"sqrt(-2 * log(1 - {uniform()})) * cos(6.283185307179586 * {uniform()})"
            return uniform() if function == "rand" else None

        if code:
            now = f"aux_now{len(block)}"
            conditions = f"{phase} == {self._phase}", every > 1 and f"{step} % {every} == 0", condition
            block.append(Statement(now, "=", " and ".join(part for part in conditions if part)))
            for target, operator, expression in code:
                line = Statement(target, operator, rewrite(expression, lambda word: time.get(word, word), random))
                block.append(guarded(line, now, is_temporary=target not in group.variables))

    def _finish(self) -> None:
        plan = self.plan
        traces = [operation for operation in plan.operations if operation.kind == "trace"]
        monitors = [operation for operation in plan.operations if operation.kind == "spikes"]
        for trace in traces:
            trace.every *= self.count
        for monitor in monitors:
            monitor.event = "spike"
        synapses, neurons = [], []
        for name, group in plan.groups.items():
            # Brian2GeNN hands GeNN only the variables that a block names.
            block = self._code[name] or [Statement("aux_nothing", "=", "0")]
            if "aux_sent" in group.variables:
                synapses.append(Operation("dynamics", name, name, [Statement("aux_sent", "=", "0"), *block]))
                synapses.append(Operation("sum", name, name, [Statement(f"aux_{name}_in_post", "=", "aux_sent")]))
            elif group.ends:
                synapses.append(Operation("dynamics", name, name, block))
            else:
                group.variables |= {"aux_phase": "int32", "aux_step": "int64", "aux_spikes": "bool"}
                tick = [
                    Statement("aux_phase", "=", f"aux_if(aux_phase == {self.count - 1}, 0, aux_phase + 1)"),
                    Statement("aux_step", "=", "aux_step + int(aux_phase == 0)"),
                ]
                neurons.append(
                    Operation("dynamics", name, name, [Statement("aux_spikes", "=", "False"), *block, *tick])
                )
                neurons.append(Operation("emit", name, name, [Statement("", "=", "aux_spikes")], event="spike"))
        plan.operations, plan.dt = [*traces, *synapses, *neurons, *monitors], self._dt / self.count
