"""Which cluster each neuron goes to (section 3.5.2). Every method keeps within every limit of a cluster."""

from collections.abc import Callable

import numpy as np

from respike.models.mesquida2018.chip.mapping import SENSOR
from respike.models.mesquida2018.chip.mesh import hops
from respike.models.mesquida2018.chip.sizes import Chip, ChipError
from respike.models.mesquida2018.netlist import Netlist

SWEEPS = 12  # of the annealing, over every neuron
_HOTTEST, _COLDEST = 1.0, 0.1  # in routers passed
_LARGEST_TABLE = 2**28  # wires times clusters

Preference = Callable[[np.ndarray], np.ndarray]  # from the traffic that each cluster would cause, to a cost


class Floor:
    """A placement under way. A wire whose neuron has no home yet counts as one from the sensor."""

    def __init__(self, netlist: Netlist, chip: Chip) -> None:
        self.netlist, self.chip = netlist, chip
        size, table = len(netlist.neurons), netlist.table
        if 2 * size * chip.clusters > _LARGEST_TABLE:
            raise ChipError(f"{size:,} neurons on {chip.clusters} clusters are too many to place")
        pairs = (table["target"].astype(np.int64) * size + table["source"]) * 2 + table["negative"]
        distinct, repeats = np.unique(pairs, return_counts=True)
        targets, wires = np.divmod(distinct, 2 * size)
        cuts = np.searchsorted(targets, np.arange(1, size))
        self._sources, self._repeats = np.split(wires, cuts), np.split(repeats[:, None], cuts)
        self.fan_in = np.bincount(targets, repeats, size).astype(int)
        self.widest = int(np.bincount(wires, repeats).max(initial=0))  # the largest fan-out
        self._looped = np.zeros((2 * size, 1), dtype=bool)
        self._looped[wires[wires // 2 == targets]] = True

        # The last row is the sensor's, whose events are copied to each cluster that listens.
        self._routers = np.vstack([hops(chip) + 1 - np.eye(chip.clusters, dtype=int), np.ones(chip.clusters, int)])
        self.homes = np.full(size, SENSOR)
        self._listeners = np.zeros((2 * size, chip.clusters), dtype=np.int32)  # synapses, by wire and cluster
        self._neurons, self._synapses, self._inputs = np.zeros((3, chip.clusters), dtype=int)

    @property
    def movable(self) -> np.ndarray:
        return np.arange(self.netlist.channels, len(self.homes))

    @property
    def traffic(self) -> int:
        """Routers passed if every wire spikes once, and one for each copy of a sensor's event."""
        return int(np.sum((self._listeners > 0) * self._routers[np.repeat(self.homes, 2)]))

    def check_each_alone(self) -> None:
        """Refuse a neuron that no number of clusters can take."""
        for neuron in self.movable:
            sources = self._sources[neuron]
            # At best, all its neighbours in the cluster are sources of its own, which need no input.
            inside = min(int(np.sum(sources >= 2 * self.netlist.channels)), self.chip.wires)
            needs = {
                "synapses": (self.fan_in[neuron], "synapses"),
                "inputs": (len(sources) - inside, "inputs from outside its cluster"),
                "targets": (self._repeats[neuron].max(initial=0), "synapses from one wire"),
            }
            for key, (count, what) in needs.items():
                if count > getattr(self.chip, key):
                    name = self.netlist.neurons[neuron].name
                    raise ChipError(f"neuron {name!r} has {count} {what}: more than {self.chip.limit(key)}")

    def settle(self, neuron: int, preference: Preference) -> int:
        """Put a neuron, or move it, where it costs least among the clusters that can take it."""
        chip, old, sources = self.chip, self.homes[neuron], self._sources[neuron]
        if old != SENSOR:
            self._occupy(neuron, old, -1)
        listening, own = self._listeners[sources], slice(2 * neuron, 2 * neuron + 2)
        heard = self._listeners[own] > 0
        inward = self._routers[self.homes[sources >> 1]] * (listening == 0)
        outward = self._routers[np.nonzero(heard)[1]]
        inputs = (inward > 0).sum(axis=0) - (heard | self._looped[own]).sum(axis=0)
        if old != SENSOR:
            self._inputs[old] -= inputs[old]

        full = {
            "neurons": self._neurons >= chip.neurons,
            "synapses": self._synapses + self.fan_in[neuron] > chip.synapses,
            "inputs": self._inputs + inputs > chip.inputs,
            "targets": (listening + self._repeats[neuron] > chip.targets).any(axis=0),
        }
        if chip.path_bits is not None:
            full["path_bits"] = (np.vstack([inward, outward]) > chip.reach + 1).any(axis=0)
        barred = np.any(list(full.values()), axis=0)
        if barred.all():
            causes = ", ".join(f"{chip.limit(key)} bars {mask.sum()}" for key, mask in full.items() if mask.any())
            name, synapses = self.netlist.neurons[neuron].name, self.fan_in[neuron]
            raise ChipError(f"neuron {name!r}, with {synapses} synapses, fits no cluster of {chip.clusters}: {causes}")
        if old != SENSOR and self._inputs[old] > chip.inputs:
            home = int(old)  # its listeners there would lack an input for it
        else:
            home = int(np.where(barred, np.inf, preference(inward.sum(axis=0) + outward.sum(axis=0))).argmin())
        self._occupy(neuron, home, 1)
        self._inputs[home] += inputs[home]
        return home

    def _occupy(self, neuron: int, home: int, sign: int) -> None:
        self.homes[neuron] = home if sign > 0 else SENSOR
        self._listeners[self._sources[neuron], home] += sign * self._repeats[neuron][:, 0]
        self._neurons[home] += sign
        self._synapses[home] += sign * self.fan_in[neuron]


def at_random(floor: Floor, rng: np.random.Generator) -> np.ndarray:
    """Any cluster with room. The neurons with the most synapses choose first, while there is some."""
    neurons = rng.permutation(floor.movable)
    for neuron in neurons[np.argsort(-floor.fan_in[neurons], kind="stable")]:
        floor.settle(neuron, lambda traffic: rng.random(len(traffic)))
    return floor.homes


def packed(floor: Floor) -> np.ndarray:
    """In the order of the netlist, which keeps an operator together, each where it adds the least traffic."""
    for neuron in floor.movable:
        floor.settle(neuron, lambda traffic: traffic)
    return floor.homes


def annealed(floor: Floor, rng: np.random.Generator) -> np.ndarray:
    """Link-aware annealing from the packed placement. A move draws from the Boltzmann law over all clusters."""
    best, least = packed(floor).copy(), floor.traffic
    for temperature in [*np.geomspace(_HOTTEST, _COLDEST, SWEEPS - 1), 0]:

        def heated(traffic: np.ndarray, temperature: float = temperature) -> np.ndarray:
            return traffic - temperature * rng.gumbel(size=len(traffic))

        for neuron in rng.permutation(floor.movable):
            floor.settle(neuron, heated)
        if floor.traffic < least:
            best, least = floor.homes.copy(), floor.traffic
    return best


def by_activity(floor: Floor, activity: np.ndarray) -> np.ndarray:
    """Level the load: the busiest neuron first, each to the cluster with the least. Traffic breaks a tie."""
    loads, neurons = np.zeros(floor.chip.clusters), floor.movable
    for neuron in neurons[np.argsort(-activity[neurons], kind="stable")]:
        loads[floor.settle(neuron, lambda traffic: loads + traffic / (traffic.max() + 1))] += activity[neuron]
    return floor.homes
