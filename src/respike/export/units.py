"""The signals that an output depends on, each as a unit that NIR has: an integrator, a neuron or a threshold."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from respike.export.forms import Form, Inexpressible, Signal
from respike.export.step import Firing, Step


@dataclass(frozen=True)
class Unit:
    """In each step, its level becomes `decay * level + drive`. Without a decay it has no memory."""

    drive: Form
    decay: np.ndarray | None
    firing: Firing | None


class Units:
    """`output` is a form of the signals in `by_name` and of the input."""

    def __init__(self, step: Step, output: str) -> None:
        self._step = step
        self.by_name: dict[str, Unit] = {}
        self.output = self._direct(Form.signal(output, 0, step.sizes[output]))
        pending = list(self.output.terms)
        while pending:
            if (name := pending.pop().name) not in self.by_name and name != step.input:
                self.by_name[name] = self._unit(name)
                pending += self.by_name[name].drive.terms
        self._upstream = {name: self._reached(name) for name in self.by_name}
        if step.input not in self._sources(self.output).union(*self._upstream.values()):
            raise Inexpressible(f"the output {output}, which does not depend on the input {step.input}")
        for name in self.by_name:
            self._check_loops(name)

    def in_loop(self, source: str, target: str) -> bool:
        return target in self._upstream.get(source, ()) and source in self._upstream.get(target, ())

    def _rule(self, name: str) -> Form | Firing:
        if isinstance(rule := self._step.rules[name], Inexpressible):
            raise rule
        return rule

    def _unit(self, name: str) -> Unit:
        rule, size = self._rule(name), self._step.sizes[name]
        firing, level = (rule, rule.level) if isinstance(rule, Firing) else (None, rule)
        state = firing.membrane if firing else name
        level = self._direct(level, (name, state))
        level = Form(np.broadcast_to(level.constant, size), level.terms)
        if state is None:
            return Unit(level, None, firing)
        decay = level.terms.get(Signal(state, 1), sparse.csr_array((size, size))).diagonal()
        if not (np.all((decay >= 0) & (decay < 1)) or np.all(decay == 1)):
            raise Inexpressible(f"{state}, as its elements must all decay or all hold their value")
        drive = level - Form.signal(state, 1, size).times(decay)
        start = self._step.initial(state)
        if firing is None:
            if start.any():
                raise Inexpressible(f"that {state} starts from another value than 0")
            return Unit(drive, decay, None)
        # Nothing else sees a membrane, so its zero can be put where it starts.
        moved = replace(firing, threshold=firing.threshold - start, reset=firing.reset - start)
        return Unit(drive + Form.of((decay - 1) * start), decay, moved)

    def _direct(self, form: Form, kept: tuple[str | None, ...] = ()) -> Form:
        """With each variable that has no memory replaced by what it stands for."""
        result = Form(form.constant, {})
        for (name, lag), matrix in form.terms.items():
            part = Form.signal(name, lag, matrix.shape[1])
            if name not in (*kept, self._step.input) and isinstance(rule := self._rule(name), Form):
                rule = self._direct(rule, (*kept, name))
                starts_alike = lag == 0 or not (rule.constant.any() or self._step.initial(name).any())
                if starts_alike and name not in self._sources(rule):
                    part = rule.later(lag)
            result += part.through(matrix)
        return result

    @staticmethod
    def _sources(form: Form) -> set[str]:
        return {signal.name for signal in form.terms}

    def _reached(self, name: str) -> set[str]:
        found: set[str] = set()
        pending = {name}
        while pending:
            new = self._sources(self.by_name[pending.pop()].drive) - found
            found |= new
            pending |= new & self.by_name.keys()
        return found

    def _check_loops(self, name: str) -> None:
        """A framework that steps a graph makes each loop last one step, and closes it where the input enters."""
        members = {other for other in self.by_name if self.in_loop(other, name)}
        outside = [self.output, *(unit.drive for other, unit in self.by_name.items() if other not in members)]
        tapped = members & set().union(*map(self._sources, outside))
        gates = tapped | {member for member in members if self._sources(self.by_name[member].drive) - members}
        if members and (len(gates) > 1 or set(self._laps(members, tuple(gates))) != {1}):
            raise Inexpressible(
                f"the loop through {', '.join(sorted(members))}, as a loop must last one step and be entered and left "
                "at one place"
            )

    def _laps(self, members: set[str], path: tuple[str, ...]) -> Iterator[float]:
        """The steps that each way takes from the end of the path back to its start."""
        for source, lag in self.by_name[path[-1]].drive.terms:
            if source in path:
                yield lag if source == path[0] else np.inf
            elif source in members:
                yield from (lag + rest for rest in self._laps(members, (*path, source)))
