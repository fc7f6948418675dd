"""What a designer can set around the memristors, for any rule that programs them.

A rule decides when a device is potentiated or depressed. The circuit decides how many pulses such an event sends, and
what is subtracted when the device is read. Its defaults are the circuits of the papers.
"""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Le

from respike.models.parameters import Share

CIRCUIT = """
    pulses_up : 1 (constant)
    pulses_down : 1 (constant)
    probability_up : 1 (constant)
    probability_down : 1 (constant)
"""
# The pulses that one event sends to a device. `chance` is uniform from 0 to 1, and new for each device and event.
PULSES_UP = "pulses_up * int(chance < probability_up)"
PULSES_DOWN = "pulses_down * int(chance < probability_down)"
BURST = f"""
    pulses = learning * (int(active) * {PULSES_UP} + int(not active) * {PULSES_DOWN})
    writes += int(pulses)
"""

REFERENCE = """
    G_ref : 1 (constant)
    G_gain : 1 (constant)           # 1 / (1 - G_ref), so that G_max weighs as much as without a reference
"""
WEIGHT = "({G} - G_ref) * G_gain"

Pulses = Annotated[int, Ge(1), Le(64)]


@dataclass(frozen=True)
class Circuit:
    """How devices are programmed and read.

    Parameters
    ----------
    pulses_up, pulses_down
        The pulses, one after another, for each event that potentiates and for each that depresses.
    probability_up, probability_down
        The chance that a device gets the pulses of such an event at all.
    reference
        The conductance that is subtracted from each device's, as a share of the way from the mean G_min to the mean
        G_max. None is the paper's choice: the middle for Payvand, and no subtraction for Querlioz and Lewden.
    """

    pulses_up: Pulses = 1
    pulses_down: Pulses = 1
    probability_up: Share = 1.0
    probability_down: Share = 1.0
    reference: Annotated[float, Ge(0), Le(0.95)] | None = None

    @property
    def mean_pulses(self) -> tuple[float, float]:
        """What an event up, and an event down, sends to a device on average."""
        return self.pulses_up * self.probability_up, self.pulses_down * self.probability_down

    def pulse_values(self) -> dict[str, float]:
        """The constants of `CIRCUIT`."""
        return {name: value for name, value in vars(self).items() if name != "reference"}

    def reference_values(self, lowest: float) -> dict[str, float]:
        """The constants of `REFERENCE`, for devices whose mean G_min is `lowest` times their mean G_max."""
        G_ref = 0 if self.reference is None else lowest + self.reference * (1 - lowest)
        return {"G_ref": G_ref, "G_gain": 1 / (1 - G_ref)}


PAPERS = Circuit()
