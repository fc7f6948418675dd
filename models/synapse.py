"""Puts the equations of `memristor.py` and `circuit.py` together into the Brian2 code of a synapse.

A feature that is off leaves no trace in that code, and so costs nothing. Values are set at run time, so all devices
and circuits with the same features share one build.
"""

import ast
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2.utils.stringtools import get_identifiers

from respike.models import circuit as circuit_eq
from respike.models import memristor as device_eq
from respike.models.circuit import PAPERS, Circuit
from respike.models.memristor import Law, Memristor

# Each device has a linear congruential generator of its own, with constants from Press et al., Numerical Recipes
# (1992), section 7.1. Unlike `rand()`, it takes no numbers from the input spikes or from other runs of a run group.
_PERIOD = 714025
_NEXT = f"{{state}} = (1366 * {{state}} + 150889) % {_PERIOD}"

_LONGEST_BURSTS = (4, 16, 64)  # few, since each is a build


@dataclass(frozen=True)
class Synapse:
    """The features of a device and its circuit that the generated code depends on."""

    law: Law
    longest_burst: int = 0  # the most pulses that an event may send; 0 for the paper's circuit, which is not adjustable
    has_step_noise: bool = False
    has_write_noise: bool = False
    has_read_noise: bool = False
    has_own_exponents: bool = False

    @classmethod
    def of(cls, memristor: Memristor, circuit: Circuit = PAPERS) -> "Synapse":
        pulses = max(circuit.pulses_up, circuit.pulses_down)
        return cls(
            memristor.law,
            longest_burst=0 if circuit == PAPERS else min(most for most in _LONGEST_BURSTS if most >= pulses),
            has_step_noise=memristor.noise.step > 0,
            has_write_noise=memristor.noise.write > 0,
            has_read_noise=memristor.noise.read > 0,
            has_own_exponents=memristor.dispersion.beta_p > 0 or memristor.dispersion.beta_m > 0,
        )

    @property
    def is_adjustable(self) -> bool:
        return self.longest_burst > 0

    @property
    def writes_at_random(self) -> bool:
        return self.is_adjustable or self.has_step_noise or self.has_write_noise

    @property
    def potentiation(self) -> str:
        """The step of one pulse up, without noise."""
        return _factor(device_eq.POTENTIATION[self.law])

    @property
    def weight(self) -> str:
        """What a read of the device gives to its output."""
        G = "(G + read_error)" if self.has_read_noise else "G"
        return _factor(circuit_eq.WEIGHT.format(G=G)) if self.is_adjustable else G

    def device_variables(self) -> str:
        """The declarations that each device needs."""
        device = device_eq.DEVICE
        if self.has_own_exponents:
            device = re.sub(r"(beta_[pm] : 1) \(shared, ", r"\1 (", device)
        names = get_identifiers(f"{self.step('1', '1')}\n{self.noise('1')}\n{self.read()}")
        shared = sorted(name for name in names if name.startswith(("curve_", "noise_")))
        lines = [f"{name} : 1 (shared, constant)" for name in shared]
        lines += ["write_state : integer"] * self.writes_at_random + ["writes : integer"] * self.is_adjustable
        lines += ["read_state : integer", "read_error : 1"] * self.has_read_noise
        return device + _block(lines)

    def output_variables(self) -> str:
        """The declarations of the circuit, which belongs to the output at the end of a column."""
        return circuit_eq.CIRCUIT + circuit_eq.REFERENCE if self.is_adjustable else ""

    def read(self) -> str:
        """Statements that begin a read."""
        return _with_normal(device_eq.READ_ERROR, "read_state") if self.has_read_noise else ""

    def program(self) -> str:
        """Statements for one event, which potentiates if `active` is true and depresses if not, while `learning`."""
        step = self.step("int(active)", "int(not active)")
        if not self.is_adjustable:
            return self.noise("1") + _block([_pulse("learning", step)])
        pulses = f"int(active) * {circuit_eq.PULSES_UP} + int(not active) * {circuit_eq.PULSES_DOWN}"
        count = self.chance() + _block([f"pulses = learning * ({pulses})", "writes += int(pulses)"])
        # Brian2 has no loops, so the pulses of a burst are written out.
        burst = [_pulse(f"int(pulses > {sent})", step) for sent in range(self.longest_burst)]
        return count + self.noise("pulses") + _block(burst)

    def chance(self) -> str:
        """Statements that draw the `chance` of the circuit."""
        return _block([_NEXT.format(state="write_state"), f"chance = write_state * {1 / _PERIOD}"])

    def noise(self, pulses: str) -> str:
        """Statements that draw the errors which `step` uses, for that many pulses."""
        errors = [device_eq.STEP_ERROR] * self.has_step_noise + [device_eq.WRITE_ERROR] * self.has_write_noise
        count = _block([f"n = clip({pulses}, 1e-12, inf)"]) if errors else ""
        return count + "".join(_with_normal(error, "write_state") for error in errors)

    def step(self, up: str, down: str) -> str:
        """The change of G from so many pulses up and so many down, all at the present G."""
        return f"{up} * {self._noisy(device_eq.POTENTIATION, '+')} - {down} * {self._noisy(device_eq.DEPRESSION, '-')}"

    def _noisy(self, laws: dict[str, str], sign: str) -> str:
        step = _factor(laws[self.law])
        step += f" * (1 {sign} step_error)" * self.has_step_noise + f" {sign} write_error" * self.has_write_noise
        return _factor(step)

    def device_values(self, memristor: Memristor, count: int, rng: np.random.Generator) -> dict[str, Any]:
        """The values of `device_variables`, apart from G, for `count` devices drawn at random."""
        noise = {f"noise_{name}": value for name, value in vars(memristor.noise).items() if value}
        return memristor.draw(count, rng) | noise | self.random_states(count, rng.spawn(1)[0])

    def random_states(self, count: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
        """A start for the generators of `count` devices."""
        needed = {"write_state": self.writes_at_random, "read_state": self.has_read_noise}
        generators = dict(zip(needed, rng.spawn(len(needed)), strict=True))
        return {name: generators[name].integers(_PERIOD, size=count, dtype=np.int32) for name in needed if needed[name]}

    def output_values(self, memristor: Memristor, circuit: Circuit, outputs: int) -> dict[str, np.ndarray]:
        """The values of `output_variables`."""
        values = circuit.pulse_values() | circuit.reference_values(memristor.lowest) if self.is_adjustable else {}
        return {name: np.full(outputs, value) for name, value in values.items()}


def _pulse(is_sent: str, step: str) -> str:
    return f"G = clip(G + {is_sent} * ({step}), G_min, G_max)"


def _with_normal(statement: str, state: str) -> str:
    """Draw the `{normal}` of a statement as a sum of three uniform numbers: unit variance, and no tail beyond 3."""
    draw, total = _NEXT.format(state=state), f"{state}_sum"
    lines = [draw, f"{total} = {state}", draw, f"{total} += {state}", draw, f"{total} += {state}"]
    return _block([*lines, statement.format(normal=f"({total} * {2 / (_PERIOD - 1)} - 3)")])


def _factor(expression: str) -> str:
    """The expression in brackets, unless it is a product, whose rounding they would change."""
    node = ast.parse(expression.strip(), mode="eval").body
    return expression if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) else f"({expression})"


def _block(lines: list[str]) -> str:
    return "".join(f"    {line}\n" for line in lines)
