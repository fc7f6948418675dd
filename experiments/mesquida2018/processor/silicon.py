"""The measurements that chapter 4 states in words, and the little that follows from them. Nothing is simulated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from brian2 import Quantity, volt

from respike.experiments.energy import Account
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018.chip.sizes import Chip
from respike.models.parameters import Count, Duration, Energy, Positive, Power, Rate, Share
from respike.outcome import Outcome

Voltage = Annotated[Quantity, volt]
Rows = Iterator[tuple[str, float, str, float]]  # quantity, value, unit, supply in volts


@dataclass(frozen=True)
class Other:
    """A chip of Table 4.2."""

    neurons: Count
    power: Power
    event_energy: Energy
    tick: Duration


@dataclass(frozen=True)
class Silicon:
    cells: Count
    area_mm2: Positive
    fastest: tuple[tuple[Voltage, Rate], ...]
    supply: Voltage
    power: Power
    leakage: Power
    tick: Duration
    input_rate: Rate
    storage_share: Share
    storage_dynamic_share: tuple[Share, Share]
    computation_share: Share
    others: dict[str, Other]


@dataclass(frozen=True)
class Settings:
    chip: Chip
    silicon: Silicon
    topic: Literal["layout", "speed", "energy", "power", "comparison"]


def run(settings: Settings) -> Outcome:
    topics = {"layout": _layout, "speed": _speed, "energy": _energy, "power": _power, "comparison": _comparison}
    rows = list(topics[settings.topic](settings.chip, settings.silicon))
    table = pd.DataFrame(rows, columns=["quantity", "value", "unit", "supply_V"])
    return replace(stored(table, {"points": len(rows)}), basis="quoted")


def _layout(chip: Chip, silicon: Silicon) -> Rows:
    yield "cells", silicon.cells, "cells", np.nan
    yield "area", silicon.area_mm2, "mm²", np.nan


def _speed(chip: Chip, silicon: Silicon) -> Rows:
    for supply, clock in silicon.fastest:
        yield "fastest clock", float(clock) / 1e6, "MHz", float(supply)


def _energy(chip: Chip, silicon: Silicon) -> Rows:
    yield "cycle", float(chip.cycle_energy) * 1e12, "pJ", float(silicon.supply)
    yield "synaptic event", float(chip.event_energy) * 1e12, "pJ", float(silicon.supply)
    yield "power over clock", float(silicon.power / chip.clock) * 1e12, "pJ", float(silicon.supply)


def _power(chip: Chip, silicon: Silicon) -> Rows:
    yield "total", float(silicon.power) * 1e6, "uW", float(silicon.supply)
    yield "leakage", float(silicon.leakage) * 1e6, "uW", float(silicon.supply)
    yield "controller and scheduler", 100 * silicon.storage_share, "%", float(silicon.supply)
    yield "their dynamic part, lowest", 100 * silicon.storage_dynamic_share[0], "%", np.nan
    yield "their dynamic part, highest", 100 * silicon.storage_dynamic_share[1], "%", np.nan
    yield "computation and its memory, highest", 100 * silicon.computation_share, "%", np.nan


def _comparison(chip: Chip, silicon: Silicon) -> Rows:
    inspire = Other(chip.neurons, silicon.power, chip.event_energy, silicon.tick)
    for name, other in {**silicon.others, "INSPIRE": inspire}.items():
        tick = Account({}, {}, other.tick, other.power).energy * chip.neurons / other.neurons
        yield f"{name}: power", float(other.power) * 1e3, "mW", np.nan
        yield f"{name}: energy of a synaptic event", float(other.event_energy) * 1e12, "pJ", np.nan
        yield f"{name}: tick", float(other.tick) * 1e6, "us", np.nan
        yield f"{name}: power times tick, for a cluster's neurons", float(tick) * 1e9, "nJ", np.nan
    yield "INSPIRE: input events", float(silicon.input_rate) / 1e3, "k/s", np.nan
