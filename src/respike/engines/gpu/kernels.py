"""The rewiring for Brian2CUDA, which runs each operation as a kernel. It has nearly all of Brian2's constructs."""

import copy

from respike.engines.gpu.messages import separate
from respike.engines.gpu.portable.plan import Operation, Plan, Statement
from respike.engines.gpu.statements import side_of


def in_kernels(original: Plan) -> Plan:
    plan = copy.deepcopy(original)
    operations, plan.operations = plan.operations, []
    events: dict[tuple[str, str], str] = {}  # for a group's flag, the event that is up to date with it
    for operation in operations:
        group = plan.groups[operation.group]
        if operation.kind in ("pathway", "spikes"):
            # Brian2CUDA forgets an event at the end of its step, so it is emitted in the step that uses it.
            key = group.ends.get(operation.side, operation.group), operation.event
            if key not in events:
                events[key] = f"event{len(plan.operations)}"
                condition = [Statement("", "=", operation.event)]
                plan.operations.append(Operation("emit", events[key], key[0], condition, event=events[key]))
            operation.event = events[key]
        for line in operation.code:
            events.pop((operation.group, line.target), None)
        if operation.kind == "update" and any(side_of(line.target)[1] for line in operation.code):
            _add_as_sums(plan, operation)
        else:
            _add(plan, operation)
    return plan


def _add_as_sums(plan: Plan, operation: Operation) -> None:
    """Outside a pathway, Brian2CUDA would let the threads of the synapses race for a neuron's variable."""
    operation.code, messages = separate(plan, operation)
    synapses = plan.groups[operation.group]
    _add(plan, operation)
    for message in messages:
        neurons = synapses.ends[message.side]
        synapses.variables[message.outbox] = plan.groups[neurons].variables[message.inbox] = "float64"
        total = Statement(f"{message.inbox}_{message.side}", "=", message.outbox)
        _add(plan, Operation("sum", message.outbox, operation.group, [total], operation.every))
        _add(plan, Operation("update", message.inbox, neurons, message.effect, operation.every))


def _add(plan: Plan, operation: Operation) -> None:
    """Updates that follow each other on one group share a kernel."""
    last = plan.operations[-1] if plan.operations else None
    place = operation.group, operation.every
    if last and last.kind == operation.kind == "update" and (last.group, last.every) == place:
        last.code += operation.code
    else:
        plan.operations.append(operation)
