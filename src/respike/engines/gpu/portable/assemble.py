"""From a rewired plan to a Brian2 network, on whichever device is active."""

from collections.abc import Callable
from typing import Any

import numpy as np
from brian2 import Clock, EventMonitor, Function, Network, NeuronGroup, SpikeMonitor, StateMonitor, Synapses
from brian2.utils.stringtools import word_substitute

from .plan import Operation, Plan

_TYPES = {"b": "boolean", "i": "integer", "u": "integer", "f": "1"}


def assemble(plan: Plan, clock: Clock, namespace: dict[str, Function]) -> Network:
    """`clock` has the plan's step. Variables start at zero."""
    groups = {name: _neurons(plan, name, clock, namespace) for name, group in plan.groups.items() if not group.ends}
    for name in [*groups, *plan.connections]:
        if name not in groups:
            groups[name] = _synapses(plan, name, groups, clock, namespace)
        for link, (owner, variable, index) in plan.groups[name].links.items():
            groups[name].variables.add_reference(link, groups[owner], variable, index=index)

    network, clocks = Network(*groups.values(), name="aux_network"), {1: clock}
    for order, operation in enumerate(plan.operations):
        if operation.every not in clocks:
            clocks[operation.every] = Clock(operation.every * clock.dt, name=f"aux_every_{operation.every}")
        part = _part(operation, groups[operation.group], clocks[operation.every])
        part.when, part.order = "end" if operation.kind == "spikes" else "start", order
        if operation.kind in ("spikes", "trace"):
            network.add(part)
    return network


def _part(operation: Operation, group: Any, clock: Clock) -> Any:
    name = operation.name
    match operation.kind:
        case "update":
            return group.run_regularly(_code(operation), clock=clock, name=name)
        case "dynamics":
            return group.state_updater
        case "pathway":
            return getattr(group, _pathway(operation))
        case "emit":
            return group.thresholder[operation.event]
        case "sum":
            updater = group.summed_updaters[operation.code[0].target]
            updater._clock = clock  # Brian2 has no argument for it
            return updater
        case "trace":
            return StateMonitor(group, operation.recorded, record=operation.elements, clock=clock, name=name)
        case "spikes" if operation.event == "spike":
            return SpikeMonitor(group, variables=operation.recorded, name=name)
        case "spikes":
            return EventMonitor(group, operation.event, variables=operation.recorded, name=name)


def _neurons(plan: Plan, name: str, clock: Clock, namespace: dict[str, Function]) -> NeuronGroup:
    events = {emit.event: emit.code[0].expression for emit in _operations(plan, name, "emit")}
    return NeuronGroup(
        plan.groups[name].size,
        threshold=events.pop("spike", None),
        events=events,
        **_model(plan, name, ""),
        clock=clock,
        namespace=namespace,
        name=name,
    )


def _synapses(plan: Plan, name: str, groups: dict[str, Any], clock: Clock, namespace: dict[str, Function]) -> Synapses:
    ends, pathways = plan.groups[name].ends, _operations(plan, name, "pathway")
    synapses = Synapses(
        groups[ends["pre"]],
        groups[ends["post"]],
        **{f"on_{side}": {_pathway(one): _code(one) for one in pathways if one.side == side} for side in ends},
        on_event={_pathway(one): one.event for one in pathways},
        **_model(plan, name, "(clock-driven)"),
        clock=clock,
        namespace=namespace,
        name=name,
    )
    synapses.connect(i=plan.connections[name][0], j=plan.connections[name][1])
    return synapses


def _model(plan: Plan, name: str, flag: str) -> dict[str, Any]:
    dtypes = {variable: np.dtype(dtype) for variable, dtype in plan.groups[name].variables.items()}
    lines = [f"{variable} : {_TYPES[dtype.kind]}" for variable, dtype in dtypes.items()]
    lines += [f"{_code(total)} : 1 (summed)" for total in _operations(plan, name, "sum")]
    method: str | Callable[..., str] = "euler"
    if dynamics := _operations(plan, name, "dynamics"):
        # A state updater is a function that returns code. Brian2 calls it only if there is an equation to solve.
        lines.append(f"daux_{name}_idle/dt = 0 / second : 1 {flag}")
        method = lambda *arguments, **options: _code(dynamics[0])  # noqa: E731
    types = {variable: dtype.type for variable, dtype in dtypes.items()}
    return {"model": "\n".join(lines), "dtype": types, "method": method}


def _operations(plan: Plan, group: str, kind: str) -> list[Operation]:
    return [operation for operation in plan.operations if (operation.group, operation.kind) == (group, kind)]


def _pathway(operation: Operation) -> str:
    return operation.name.removeprefix(f"{operation.group}_")


def _code(operation: Operation) -> str:
    lines: list[str] = []
    for target, operator, expression in operation.code:
        # Brian2 hands an assignment to SymPy, which fails on some comparisons, unless it defines a new temporary.
        if operator == "=" and "(" in expression:
            lines.append(f"aux_value{len(lines)} = {expression}")
            expression = f"aux_value{len(lines) - 1}"
        lines.append(f"{target} {operator} {expression}")
    return word_substitute("\n".join(lines), {"t": "(t / second)"})
