"""One operator on one case, with every potential recorded: the chronograms of section 2.4 and Appendix B."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Le

from respike.engines import Engine
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.simulation import simulate
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018 import Circuit, timing
from respike.models.mesquida2018.signals import Signal
from respike.outcome import Outcome

HIGH = 15  # the inputs have 4 bits

Operator = Literal["add", "overflow", "subtract", "multiply", "synchronise", "maximum", "average", "flag"]


@dataclass(frozen=True)
class Settings:
    engine: Engine
    operator: Operator
    operands: tuple[Annotated[int, Ge(0), Le(HIGH)], ...]
    weight: Annotated[int, Ge(-HIGH), Le(HIGH)]
    stagger: Annotated[int, Ge(0), Le(100)]

    def __post_init__(self) -> None:
        fewest, most = {"multiply": (1, 1), "subtract": (2, 2)}.get(self.operator, (2, 8))
        if not fewest <= len(self.operands) <= most:
            count = fewest if fewest == most else f"{fewest} to {most}"
            raise ValueError(f"the number of operands must be {count} for {self.operator}, not {len(self.operands)}")


@as_input_error()
def run(settings: Settings) -> Outcome:
    circuit = Circuit()
    operation, outputs, expected = _build(circuit, settings)
    for number, output in enumerate(outputs):
        circuit.output(str(number), output)
    cases = [[settings.operands]] if settings.operator == "average" else settings.operands
    result = simulate(circuit, dict(zip(circuit.inputs, cases, strict=True)), engine=settings.engine, trace=True)

    if settings.operator == "overflow" and sum(settings.operands) > HIGH:
        reading, error = "overflows unguarded", np.nan
    elif np.ma.is_masked(values := np.ma.concatenate([result[name] for name in circuit.outputs])):
        reading, error = "raises the flag", np.nan
    else:
        reading, error = f"reads {', '.join(map(str, values))}", np.abs(values - expected).max()
    trace = result.trace()
    trace = trace[trace.tick <= trace.tick[trace.spike != 0].max() + 3]
    title = f"{operation} {reading}"
    return stored(trace.assign(title=title, error=error), {"result": title, "events": result.events[0]})


def _build(circuit: Circuit, settings: Settings) -> tuple[str, list[Signal], list[int]]:
    """The operation in words, its outputs, and what plain integers give."""
    values, count = settings.operands, len(settings.operands)
    listed, total = ", ".join(map(str, values)), " + ".join(map(str, values))
    if settings.operator == "average":
        return f"The mean of {listed}", [timing.average(circuit.train("x", HIGH, count))], [sum(values) // count]
    inputs = [circuit.input(f"x{number + 1}", 0, HIGH, start=number * settings.stagger) for number in range(count)]
    match settings.operator:
        case "add":
            return total, [timing.add(inputs)], [sum(values)]
        case "overflow":
            # The library sizes a threshold from its inputs' bounds, so it overflows only if they are understated.
            understated = [replace(value, high=HIGH if value is inputs[0] else 0) for value in inputs]
            return f"{total} in 4 bits", [timing.add(understated)], [sum(values)]
        case "subtract":
            return f"{values[0]} - {values[1]}", [timing.subtract(*inputs)], [values[0] - values[1]]
        case "multiply":
            weight = settings.weight
            return f"{weight} times {values[0]}", [timing.multiply(inputs[0], weight)], [weight * values[0]]
        case "synchronise":
            return f"Synchronising {listed}", [*timing.synchronise(inputs)], list(values)
        case "maximum":
            return f"The maximum of {listed}", [timing.maximum(inputs)], [max(values)]
        case _:
            return f"{total} in 4 bits", [timing.guarded_combination(inputs, [1] * count, HIGH)], [sum(values)]
