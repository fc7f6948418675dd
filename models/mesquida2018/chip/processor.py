"""Clusters on a mesh, and what keeps their ticks together (section 3.4.2).

This is a discrete-event simulation, with times in cycles of the main clock. It visits only the clusters that have work
and the ticks in which one has, so its cost follows the events.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from math import ceil
from typing import Any, NamedTuple

from respike.models.mesquida2018.chip.cluster import Cluster
from respike.models.mesquida2018.chip.mapping import SENSOR, Row, load
from respike.models.mesquida2018.chip.mesh import Flit, Mesh
from respike.models.mesquida2018.chip.sizes import Chip
from respike.models.mesquida2018.netlist import Netlist


class Spike(NamedTuple):
    wire: int  # of the netlist
    tick: int
    time: int


class Transfer(NamedTuple):
    """A flit's journey, as in Fig. 3.15."""

    neuron: int
    origin: int
    target: int
    sent: float
    arrived: float
    sent_tick: int
    arrival_tick: int  # by the count of the target
    understood_tick: int


@dataclass
class Domain:
    """Clusters that change tick together: all of them with the rendezvous, and each alone without it."""

    members: range
    tick: int = 0
    busy_until: int = 0
    awake: set[int] = field(default_factory=set)
    held: set[int] = field(default_factory=set)  # their pipelines wait for flits of the tick before
    starts: list[tuple[int, int]] = field(default_factory=list)  # tick and time; ticks that are left out were idle


class Processor:
    """A chip with a netlist loaded. It runs once, and then holds the record of that run."""

    def __init__(self, netlist: Netlist, chip: Chip, homes: Sequence[int], traced: bool = False) -> None:
        self.netlist, self.chip, self.homes = netlist, chip, homes
        self.mesh = Mesh(chip)
        self.clusters = [
            Cluster(number, chip, memories, traced) for number, memories in enumerate(load(netlist, chip, homes))
        ]
        numbers = range(chip.clusters)
        self.domains = [Domain(numbers)] if chip.rendezvous else [Domain(numbers[n : n + 1]) for n in numbers]
        self.domain_of = [domain for domain in self.domains for _ in domain.members]

        self.ticks = 0
        self.spikes: list[Spike] = []
        self.flits: Counter[tuple[int, int]] = Counter()  # by tick and origin
        self.lags: Counter[int] = Counter()  # flits, by the tick of their arrival less that of their sending
        self.mistimed: list[Transfer] = []
        self.transfers: list[Transfer] | None = [] if traced else None

        self._paths = [
            {
                wire: [(target, self.mesh.path(cluster.number, target)) for target in targets]
                for wire, targets in cluster.memories.listeners.items()
            }
            for cluster in self.clusters
        ]
        self._input_fifos: list[defaultdict[int, list[Row]]] = [defaultdict(list) for _ in numbers]
        self._stimulated: defaultdict[int, set[int]] = defaultdict(set)  # clusters, by tick
        self._in_flight: Counter[tuple[int, int]] = Counter()  # by target, and tick of sending
        self._events: list[tuple[float, int, Callable[[Any, Any], None], Any]] = []
        self._order = count()
        self._tick_cycles = chip.tick_cycles

    def run(self, sensor: Mapping[int, Sequence[int]], ticks: int, afresh: int | None = None) -> None:
        """`sensor` has the input channels that spike, by tick. The neurons are configured anew every `afresh` ticks."""
        self.ticks, self._afresh = ticks, afresh or ticks
        self._stops = sorted({*sensor, *range(0, ticks, self._afresh), ticks})
        self._load_input_fifos(sensor)
        for domain in self.domains:
            self._at(0, self._next_tick, (domain, 0))
        while self._events:
            now, _, handler, subject = heappop(self._events)
            handler(now, subject)

    def _load_input_fifos(self, sensor: Mapping[int, Sequence[int]]) -> None:
        """As on INSPIRE, the sensor's events wait with their time stamps at each cluster that listens."""
        listeners = defaultdict(list)
        for cluster in self.clusters:
            for (origin, wire), row in cluster.memories.inputs.items():
                if origin == SENSOR:
                    listeners[wire].append((cluster.number, row))
        for tick, channels in sensor.items():
            for channel in channels:
                for number, row in listeners[2 * channel]:
                    self._input_fifos[number][tick].append(row)
                    self._stimulated[tick].add(number)

    def _at(self, time: float, handler: Callable[[Any, Any], None], subject: Any) -> None:
        heappush(self._events, (time, next(self._order), handler, subject))

    def _due(self, tick: int) -> int:
        """The outside condition of the rendezvous: the sensor's time has reached this tick."""
        return ceil(round(tick * self._tick_cycles, 6))

    def _next_tick(self, now: int, step: tuple[Domain, int]) -> None:
        domain, tick = step
        if domain.busy_until > now:
            return self._at(domain.busy_until, self._next_tick, step)
        domain.starts.append((tick, now))
        if tick == self.ticks:
            return None
        domain.tick, domain.busy_until = tick, now + 1  # the arrays take a cycle to rotate
        if tick % self._afresh == 0:
            for number in domain.members:
                self.clusters[number].configure()
            domain.awake.update(domain.members)
        domain.awake.update(number for number in self._stimulated.get(tick, ()) if number in domain.members)
        if not domain.awake and len(self.domains) == 1:
            stop = self._stops[bisect_left(self._stops, tick + 1)]
            return self._at(max(self._due(stop), now + stop - tick), self._next_tick, (domain, stop))

        for number in sorted(domain.awake):
            self.clusters[number].advance(tick)
            if self._in_flight[number, tick - 1]:
                domain.held.add(number)
            else:
                self._compute(self.clusters[number], now + 1)
        return self._finish(domain)

    def _finish(self, domain: Domain) -> None:
        if not domain.held:
            self._at(max(self._due(domain.tick + 1), domain.busy_until), self._next_tick, (domain, domain.tick + 1))

    def _compute(self, cluster: Cluster, start: int) -> None:
        number, tick, domain = cluster.number, cluster.tick, self.domain_of[cluster.number]
        # A slowed pipeline leaves the controller time to convert the last spike.
        end, spikes = cluster.compute(start, deadline=self._due(tick + 1) - self.chip.targets - 1)
        for row in self._input_fifos[number].pop(tick, ()):
            cluster.convert(row, start)
            cluster.received += 1
        domain.busy_until = max(domain.busy_until, end, cluster.converted)
        if cluster.scheduler.idle and not self._in_flight[number, tick]:
            domain.awake.discard(number)

        for time, wire in spikes:
            self.spikes.append(Spike(2 * cluster.memories.numbers[wire >> 1] + (wire & 1), tick, time))
            if row_inside := cluster.memories.internal.get(wire):
                self._at(time, self._loop_back, (cluster, row_inside))
            for target, path in self._paths[number].get(wire, ()):
                self.flits[tick, number] += 1
                self._in_flight[target, tick] += 1
                self.domain_of[target].awake.add(target)
                self._at(time, self._travel, Flit(tick & 1, wire, path, number, tick, time))

    def _loop_back(self, now: int, spike: tuple[Cluster, Row]) -> None:
        self._convert(*spike, now)

    def _travel(self, now: float, flit: Flit) -> None:
        leaves = self.mesh.forward(flit, now)
        self._at(leaves, self._arrive if flit.delivered else self._travel, flit)

    def _arrive(self, now: float, flit: Flit) -> None:
        """The other parity means the tick before, whatever the truth (section 3.2.1)."""
        number, origin = flit.router, self.mesh.origin(flit)
        cluster, domain = self.clusters[number], self.domain_of[number]
        cluster.advance(domain.tick)
        row, held = cluster.memories.inputs[origin, flit.address], number in domain.held
        age = flit.parity ^ (domain.tick & 1)
        self._convert(cluster, row, now, age, soonest=0 if held else 1)
        cluster.received += 1
        self.lags[domain.tick - flit.tick] += 1

        missed = age and not held and any(word[1] == 1 for word in cluster.memories.synapses[row[0] : sum(row)])
        mistimed = missed or domain.tick - age != flit.tick
        if mistimed or self.transfers is not None:
            neuron = self.clusters[origin].memories.numbers[flit.address >> 1]
            transfer = Transfer(neuron, origin, number, flit.sent, now, flit.tick, domain.tick, domain.tick - age)
            if mistimed:
                self.mistimed.append(transfer)
            if self.transfers is not None:
                self.transfers.append(transfer)

        self._in_flight[number, flit.tick] -= 1
        if held and not self._in_flight[number, domain.tick - 1]:
            domain.held.remove(number)
            self._compute(cluster, cluster.converted)
            self._finish(domain)

    def _convert(self, cluster: Cluster, row: Row, now: float, age: int = 0, soonest: int = 1) -> None:
        domain = self.domain_of[cluster.number]
        cluster.convert(row, now, age, soonest)
        domain.awake.add(cluster.number)
        domain.busy_until = max(domain.busy_until, cluster.converted)
