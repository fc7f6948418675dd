"""From the steps that a learning rule should make to the circuit that gets them out of a device."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from respike.models.circuit import PAPERS, Circuit
from respike.models.memristor import Memristor

NEGLIGIBLE_G_MIN = 0.0101  # over G_max: the on/off ratio of 100 that Lewden's and Payvand's own devices have

_NEAR_ENOUGH = 0.12  # a whole number of pulses that misses the wanted step by less than this share needs no probability
_MOST_IMBALANCE = 1000  # beyond this ratio of its steps, a device counts as moving one way only


@dataclass(frozen=True)
class Design:
    """What an event should do to a device, whatever its own steps are."""

    size: float  # the geometric mean of the step up and the step down, as a share of the range
    balance: float  # the step up over the step down
    reference: float | None  # as `circuit.reference`

    @property
    def steps(self) -> tuple[float, float]:
        return self.size * math.sqrt(self.balance), self.size / math.sqrt(self.balance)

    def moved(self, coordinate: str, value: float | None) -> "Design":
        """With another reference, or with its size or its balance multiplied by `value`."""
        new: Any = value if coordinate == "reference" else getattr(self, coordinate) * value
        return replace(self, **{coordinate: new})


def steps_at(memristor: Memristor, level: float = 0.5) -> tuple[float, float]:
    """The mean device's steps up and down, as shares of its range, at that share of the way from G_min to G_max.

    A curve that is flat at just that level gets its mean step over the range.
    """
    levels, span = np.append(level, np.linspace(0, 1, 21)), 1 - memristor.lowest
    up, down = (float(steps[0] or steps[1:].mean()) / span for steps in memristor.steps(1 - span * (1 - levels)))
    return up, down


def working_level(reference: float | None, most_pulses: int | None) -> float:
    """Where most conductances lie. A rule that sets the length of its pulses keeps them around its reference."""
    return reference if most_pulses is None and reference is not None else 0.5


def circuit_for(design: Design, memristor: Memristor, most_pulses: int | None) -> dict[str, Any]:
    """The overrides that come nearest to a design. Where the pulses run out, the balance is kept and not the size."""
    own = steps_at(memristor, working_level(design.reference, most_pulses))
    moves = [step > max(own) / _MOST_IMBALANCE for step in own]
    factors = [wanted / step if can else 0 for wanted, step, can in zip(design.steps, own, moves, strict=True)]
    if (largest := max(factors)) and (most_pulses is None or largest > 1 - _NEAR_ENOUGH):
        whole = min(round(largest), most_pulses) if most_pulses else 1
        factors = [factor / largest * whole for factor in factors]
    slack = _NEAR_ENOUGH if most_pulses else 0
    (pulses_up, chance_up), (pulses_down, chance_down) = (_burst(factor or 1, slack) for factor in factors)
    circuit = Circuit(pulses_up, pulses_down, chance_up, chance_down, design.reference)
    return {f"circuit.{key}": value for key, value in vars(circuit).items() if value != getattr(PAPERS, key)}


def design_of(circuit: Circuit, memristor: Memristor, most_pulses: int | None) -> Design | None:
    """What a circuit does to a device. None if it moves it one way only, or not at all."""
    own = steps_at(memristor, working_level(circuit.reference, most_pulses))
    up, down = (step * pulses for step, pulses in zip(own, circuit.mean_pulses, strict=True))
    return Design(math.sqrt(up * down), up / down, circuit.reference) if up and down else None


def _burst(factor: float, slack: float) -> tuple[int, float]:
    """The pulses and their probability that make `factor` pulses on average."""
    if abs(round(factor) - factor) <= slack * factor:
        return round(factor), 1.0
    pulses = math.ceil(factor)
    return pulses, float(f"{factor / pulses:.{2 if slack else 3}g}")
