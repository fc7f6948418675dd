"""Puts the equations of `memristor.py` and `circuit.py` together into the Brian2 code of a synapse.

A feature that is off leaves no trace in that code, and so costs nothing. Values are set at run time, so all devices
and circuits with the same features share one build.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2.utils.stringtools import get_identifiers

from respike.models import circuit as circuit_eq
from respike.models import memristor as device_eq
from respike.models.circuit import PAPERS, Circuit
from respike.models.derivations import factor, joined
from respike.models.memristor import Law, Memristor

# Each device has a linear congruential generator of its own. Unlike `rand()`, it takes no numbers from the input spikes
# or from other runs of a run group. The multiplier is the best in the spectral test that keeps within 32-bit integers.
_PERIOD = 2**20
_NEXT = f"{{state}} = (1261 * {{state}} + 221591) % {_PERIOD}"

_LONGEST_BURSTS = (1, 4, 16, 64)  # few, since each is a build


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
        return factor(device_eq.POTENTIATION[self.law])

    @property
    def weight(self) -> str:
        """What a read of the device gives to its output."""
        G = "(G + read_error)" if self.has_read_noise else "G"
        return factor(circuit_eq.WEIGHT.format(G=G)) if self.is_adjustable else G

    def device_variables(self) -> str:
        """The declarations that each device needs."""
        device = device_eq.DEVICE
        if self.has_own_exponents:
            device = re.sub(r"(beta_[pm] : 1) \(shared, ", r"\1 (", device)
        names = get_identifiers(joined(self.step("{potentiation} - {depression}"), self.noise("1"), self.read()))
        shared = sorted(name for name in names if name.startswith(("curve_", "noise_")))
        lines = [f"{name} : 1 (shared, constant)" for name in shared]
        lines += ["write_state : integer"] * self.writes_at_random
        lines += ["read_state : integer", "read_error : 1"] * self.has_read_noise
        return joined(device, *lines)

    def crossbar_variables(self) -> str:
        """The declarations of a crossbar that runs `program`. In the paper's circuit the spikes tell its writes."""
        return joined(self.device_variables(), "writes : integer" * self.is_adjustable)

    def output_variables(self) -> str:
        """The declarations of the circuit, which belongs to the output at the end of a column."""
        return joined(circuit_eq.CIRCUIT, circuit_eq.REFERENCE) * self.is_adjustable

    def read(self) -> str:
        """Statements that begin a read."""
        return _with_normal(device_eq.READ_ERROR, "read_state") if self.has_read_noise else ""

    def program(self, rule: str) -> str:
        """Statements for one event, which potentiates if `active` is true and depresses if not, while `learning`."""
        step = self.step(rule)
        if not self.is_adjustable:
            return joined(self.noise("1"), device_eq.PULSE.format(step=f"learning * ({step})"))
        # Brian2 has no loops, so the pulses of a burst are written out.
        burst = [device_eq.PULSE.format(step=f"int(pulses > {sent}) * ({step})") for sent in range(self.longest_burst)]
        return joined(self.chance(), circuit_eq.BURST, self.noise("pulses"), *burst)

    def chance(self) -> str:
        """Statements that draw the `chance` of the circuit."""
        return joined(_NEXT.format(state="write_state"), f"chance = write_state * {1 / _PERIOD}")

    def noise(self, pulses: str) -> str:
        """Statements that draw the errors which `step` uses, for that many pulses."""
        errors = [device_eq.STEP_ERROR] * self.has_step_noise + [device_eq.WRITE_ERROR] * self.has_write_noise
        draws = [_with_normal(error, "write_state") for error in errors]
        return joined(f"n = clip({pulses}, 1e-12, inf)", *draws) if errors else ""

    def step(self, rule: str) -> str:
        """A rule's change of G, with the device's steps in place of `{potentiation}` and `{depression}`."""
        up, down = self._noisy(device_eq.POTENTIATION, "+"), self._noisy(device_eq.DEPRESSION, "-")
        return rule.format(potentiation=up, depression=down)

    def _noisy(self, laws: dict[str, str], sign: str) -> str:
        step = factor(laws[self.law])
        step += f" * (1 {sign} step_error)" * self.has_step_noise + f" {sign} write_error" * self.has_write_noise
        return factor(step)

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


def _with_normal(statement: str, state: str) -> str:
    """Draw the `{normal}` of a statement as a sum of three uniform numbers: unit variance, and no tail beyond 3."""
    draw, total = _NEXT.format(state=state), f"{state}_sum"
    lines = [draw, f"{total} = 1.0 * {state}", draw, f"{total} += {state}", draw, f"{total} += {state}"]
    return joined(*lines, statement.format(normal=f"({total} * {2 / (_PERIOD - 1)} - 3)"))
