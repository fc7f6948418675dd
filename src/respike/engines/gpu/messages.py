"""What synapses do to neurons, as sums. Thousands of threads can add to one sum at once, in any order."""

from dataclasses import dataclass, field

from respike.engines.gpu.portable.plan import Operation, Plan, Statement
from respike.engines.gpu.statements import Unsupported, guarded, names, rewrite, side_of

_TIME = {"t", "t_in_timesteps"}


@dataclass
class Message:
    """The synapses add to `outbox`. The neurons on `side` get the sum as `inbox`, and run `effect`."""

    side: str
    outbox: str
    inbox: str
    effect: list[Statement] = field(default_factory=list)


def separate(plan: Plan, operation: Operation) -> tuple[list[Statement], list[Message]]:
    """The statements of synapses with every write to a neuron turned into one to an outbox, and the messages."""
    ends = plan.groups[operation.group].ends

    def identity(variable: str) -> tuple[str, str]:
        name, side = side_of(variable)
        return ends.get(side, ""), name

    writes = [line for line in operation.code if side_of(line.target)[1]]
    read = {identity(name) for line in operation.code for name in names(line.expression)}
    for line in writes:
        kinds = {(other.target, other.operator) for other in writes if identity(other.target) == identity(line.target)}
        if identity(line.target) in read or len(kinds) > 1:
            raise Unsupported(f"a change of {line.target} that depends on the order of synapses, in {operation.name}")

    code, messages = [], dict[str, Message]()
    for line in operation.code:
        name, side = side_of(line.target)
        if not side:
            code.append(line)
            continue
        # All assignments on one side share a message, which counts the synapses that make them.
        key = line.target if line.operator == "+=" else side
        is_new, stem = key not in messages, f"aux_{operation.name}_{key}"
        message = messages.setdefault(key, Message(side, f"{stem}_out", f"{stem}_in"))
        if line.operator == "=":
            if any(side_of(other)[1] != side for other in names(line.expression) - _TIME):
                raise Unsupported(
                    f"a value of {line.target} that depends on which synapse sets it, in {operation.name}"
                )
            value = rewrite(line.expression, lambda variable: side_of(variable)[0])
            message.effect.append(guarded(Statement(name, "=", value), f"{message.inbox} > 0"))
        elif is_new:
            is_whole = "int" in plan.groups[ends[side]].variables[name]
            amount = f"int({message.inbox})" if is_whole else message.inbox
            message.effect.append(Statement(name, "=", f"{name} + {amount}"))
        amount = line.expression if line.operator == "+=" else "1.0"
        code.append(Statement(message.outbox, "=", amount if is_new else f"{message.outbox} + ({amount})"))
    return code, list(messages.values())
