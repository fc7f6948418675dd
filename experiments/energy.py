"""From counted events and a cost for each to energy and power.

    account = Account({"spike": 75, "synapse": 485}, {"spike": Cost(222e-15), "synapse": Cost(22e-15)}, duration=0.22)
    account.energy, account.energies["spike"], account.mean_power

A count may be an array, with an entry for each inference or operating point, and the results then are too. Values are
Brian2 quantities or numbers in SI units. Results are numbers in SI units, as the state of a simulation is.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Quantity, joule, second, watt
from brian2.units.fundamentalunits import fail_for_dimension_mismatch
from numpy.typing import ArrayLike

from respike.models.parameters import Energy, Power

STATIC = "static"  # among the energies, the part that no event causes


@dataclass(frozen=True)
class Cost:
    """The cost of one event. As a field of an experiment's settings, it is read from a config with its units.

    Parameters
    ----------
    energy
        In joules, or a Brian2 quantity.
    power
        While the event lasts, in watts or as a quantity. Only `Account.peak_power` needs it.
    """

    energy: Energy
    power: Power | None = None


@dataclass(frozen=True)
class Account:
    """Counted events with their costs, from which energies in joules and powers in watts follow.

    Parameters
    ----------
    counts
        How many events there were, by their kind. A count may be an array.
    costs
        The `Cost` of one event of each kind.
    duration
        In which the events were counted, in seconds or as a Brian2 quantity.
    static_power
        What is drawn without any event, in watts or as a quantity.
    """

    counts: Mapping[str, ArrayLike]
    costs: Mapping[str, Cost]
    duration: ArrayLike
    static_power: ArrayLike = 0.0

    def __post_init__(self) -> None:
        if unpriced := sorted(self.counts.keys() - (self.costs.keys() - {STATIC})):
            raise ValueError(f"events of the kind '{unpriced[0]}' are counted but have no cost")
        if not np.all(_si(self.duration, second) > 0):
            raise ValueError("the duration must be above 0")

    @property
    def energies(self) -> dict[str, Any]:
        """The energy of each kind of event, and the static energy."""
        events = {kind: np.asarray(count) * _si(self.costs[kind].energy, joule) for kind, count in self.counts.items()}
        return events | {STATIC: _si(self.static_power, watt) * _si(self.duration, second)}

    @property
    def energy(self) -> Any:
        """Of all events and of the static power, in joules."""
        return sum(self.energies.values())

    @property
    def mean_power(self) -> Any:
        """Over the duration, in watts."""
        return self.energy / _si(self.duration, second)

    @property
    def peak_power(self) -> Any:
        """An upper bound: the power if all events happened at once."""
        total = _si(self.static_power, watt)
        for kind, count in self.counts.items():
            if (power := self.costs[kind].power) is None:
                raise ValueError(f"the cost of '{kind}' has no power")
            total = total + np.asarray(count) * _si(power, watt)
        return total


def _si(value: ArrayLike, unit: Quantity) -> np.ndarray:
    if isinstance(value, Quantity):
        fail_for_dimension_mismatch(value, unit, f"expected a quantity in {unit}")
    return np.asarray(value, float)
