"""What a designer reads from a run on the processor: results, time, energy and usage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from respike.experiments.energy import Account, Cost
from respike.experiments.mesquida2018.processor import usage
from respike.models.mesquida2018.chip.processor import Processor
from respike.models.mesquida2018.chip.sizes import Chip
from respike.models.mesquida2018.coding import Spikes, read
from respike.models.mesquida2018.signals import Signal


@dataclass(frozen=True, repr=False)
class Report:
    """A run on the processor. `report[name]` is an output's value in each case.

    Attributes
    ----------
    spikes, events, cycles
        For each case: spikes of neurons, synaptic events, and cycles in which a computation unit worked.
    latency, duration
        For each case, in seconds: to its last output spike, and to the start of the next case.
    energy, clocked_energy
        For each case, in joules: of its events, and of every cycle of every cluster.
    chip, placement
        The chip, and the cluster of each neuron by name.
    summary
        A dictionary of totals and means, which `print` shows.
    clusters, routers, neurons, dynamic_fifos, fifo_sizes
        Tables of usage. docs/guide/size-a-chip.md lists their columns.
    """

    processor: Processor
    outputs: Mapping[str, Signal]
    sensor: Mapping[int, Sequence[int]]
    cases: int
    period: int

    def __getitem__(self, name: str) -> np.ndarray:
        return read(self.outputs, name, self.record)

    def __repr__(self) -> str:
        return "\n".join(f"{name:<32}{value:>12.6g}" for name, value in self.summary.items())

    @property
    def chip(self) -> Chip:
        return self.processor.chip

    @property
    def placement(self) -> dict[str, int]:
        netlist = self.processor.netlist
        placed = list(zip(netlist.neurons, self.processor.homes, strict=True))[netlist.channels :]
        return {neuron.name: home for neuron, home in placed}

    @cached_property
    def record(self) -> Spikes:
        """Every spike, with those of the sensor and of dummy neurons."""
        sensed = [(2 * channel, tick) for tick, channels in self.sensor.items() for channel in channels]
        wire, tick = np.concatenate([np.array(sensed, dtype=np.int64).reshape(-1, 2), self._spikes[:, :2]]).T
        return Spikes(self.cases, self.processor.netlist.index, wire, *np.divmod(tick, self.period))

    @property
    def spikes(self) -> np.ndarray:
        return np.bincount(self._spikes[:, 1] // self.period, minlength=self.cases)

    @property
    def events(self) -> np.ndarray:
        return self._by_case("stimuli")

    @property
    def cycles(self) -> np.ndarray:
        """In which a computation unit worked, over all clusters."""
        return self._by_case("cycles")

    @property
    def latency(self) -> np.ndarray:
        """From the start of each case until its last output spike leaves the pipeline."""
        index = self.processor.netlist.index
        wires = [2 * index[wire.neuron] + wire.negative for signal in self.outputs.values() for wire in signal.wires]
        _, tick, time = self._spikes[np.isin(self._spikes[:, 0], wires)].T
        last = self._starts[:-1].copy()
        np.maximum.at(last, tick // self.period, time)
        return (last - self._starts[:-1]) / float(self.chip.clock)

    @property
    def duration(self) -> np.ndarray:
        """From the start of each case to that of the next."""
        return np.diff(self._starts) / float(self.chip.clock)

    @property
    def energy(self) -> np.ndarray:
        """The thesis's measure: the synaptic events, at their measured energy."""
        return Account({"event": self.events}, {"event": Cost(self.chip.event_energy)}, self.duration).energy

    @property
    def clocked_energy(self) -> np.ndarray:
        """The same if, as on the synchronous INSPIRE, every cluster pays for every cycle, busy or not."""
        cycles = np.diff(self._starts) * self.chip.clusters
        return Account({"cycle": cycles}, {"cycle": Cost(self.chip.cycle_energy)}, self.duration).energy

    @cached_property
    def summary(self) -> dict[str, float]:
        each_case = {
            "spikes": self.spikes,
            "events": self.events,
            "cycles": self.cycles,
            "latency_s": self.latency,
            "duration_s": self.duration,
            "energy_J": self.energy,
            "clocked_energy_J": self.clocked_energy,
        }
        return usage.totals(self.processor) | {f"case_{name}": float(value.mean()) for name, value in each_case.items()}

    @cached_property
    def clusters(self) -> pd.DataFrame:
        return usage.clusters(self.processor)

    @cached_property
    def routers(self) -> pd.DataFrame:
        return usage.routers(self.processor)

    @cached_property
    def neurons(self) -> pd.DataFrame:
        return usage.neurons(self.processor)

    @cached_property
    def dynamic_fifos(self) -> pd.DataFrame:
        return usage.dynamic_fifos(self.processor)

    @cached_property
    def fifo_sizes(self) -> pd.DataFrame:
        return usage.fifo_sizes(self.processor)

    @cached_property
    def _spikes(self) -> np.ndarray:
        return np.array(self.processor.spikes, dtype=np.int64).reshape(-1, 3)

    @cached_property
    def _starts(self) -> np.ndarray:
        """The cycle at which each case has started in every cluster, and at which the last has ended."""
        ticks = np.arange(self.cases + 1) * self.period
        return np.max([usage.tick_starts(domain, ticks) for domain in self.processor.domains], axis=0)

    @cached_property
    def _work(self) -> pd.DataFrame:
        return usage.work(self.processor)

    def _by_case(self, column: str) -> np.ndarray:
        return np.bincount(self._work.tick // self.period, self._work[column], self.cases).astype(int)
