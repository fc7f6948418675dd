"""From a netlist to the contents of each cluster's memories (section 4.2.4), within the limits of the chip.

A wire is a neuron's number, doubled, plus 1 for its negative output: in the netlist, or within a cluster.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from respike.models.mesquida2018.chip.mesh import hops
from respike.models.mesquida2018.chip.scheduler import Word
from respike.models.mesquida2018.chip.sizes import Chip, ChipError, signed_bits
from respike.models.mesquida2018.netlist import Netlist, Neuron, Synapse

SENSOR = -1  # the home of an input channel, and the origin of its spikes

_MOST_DUMMIES = 1_000_000

Row = tuple[int, int]  # of an address memory: the first synapse, and how many there are


@dataclass
class Memories:
    """The three memories of Fig. 4.2, the neurons' constants, and where the network interface sends each wire."""

    neurons: list[Neuron] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)  # the place of each neuron in the netlist
    inputs: dict[tuple[int, int], Row] = field(default_factory=dict)  # by origin, and wire there
    internal: dict[int, Row] = field(default_factory=dict)  # by wire
    synapses: list[Word] = field(default_factory=list)
    listeners: dict[int, list[int]] = field(default_factory=dict)  # other clusters, by wire


def with_dummies(netlist: Netlist, longest: int) -> Netlist:
    """Relay a delay beyond `longest` through a chain of neurons (section 3.5.4), one chain for each wire."""
    if netlist.table["delay"].max(initial=0) <= longest:
        return netlist
    dummies: list[Neuron] = []
    synapses: list[Synapse] = []
    chains: defaultdict[tuple[str, bool], list[str]] = defaultdict(list)
    for synapse in netlist.synapses:
        if synapse.delay > longest:
            relays, chain = (synapse.delay - 1) // longest, chains[synapse.source, synapse.negative]
            if len(dummies) + relays - len(chain) > _MOST_DUMMIES:
                raise ChipError(
                    f"the delay of {synapse.delay} ticks to {synapse.target!r} takes the circuit past "
                    f"{_MOST_DUMMIES:,} dummy neurons at chip.delay={longest}"
                )
            while len(chain) < relays:
                name = f"{synapse.source}{' negative' * synapse.negative} (dummy {len(chain) + 1})"
                if name in netlist.index:
                    raise ChipError(f"a dummy neuron needs the name {name!r}, which the circuit has taken")
                source, negative = (chain[-1], False) if chain else (synapse.source, synapse.negative)
                synapses.append(Synapse(source, name, 1, delay=longest, negative=negative))
                dummies.append(Neuron(name, 1))
                chain.append(name)
            synapse = synapse._replace(source=chain[relays - 1], negative=False, delay=synapse.delay - relays * longest)
        synapses.append(synapse)
    return Netlist((*netlist.neurons, *dummies), tuple(synapses), netlist.channels)


def weight_bits(netlist: Netlist) -> int:
    weights = netlist.table["weight"]
    return signed_bits(int(weights.min(initial=0)), int(weights.max(initial=0)))


def check_widths(netlist: Netlist, chip: Chip) -> None:
    """Refuse what no placement can mend, and name the neuron that needs the most."""
    if weight_bits(netlist) > chip.weight_bits:
        widest = max(netlist.synapses, key=lambda synapse: signed_bits(synapse.weight))
        raise ChipError(
            f"neuron {widest.target!r} has a weight of {widest.weight}, which needs {signed_bits(widest.weight)} bits: "
            f"more than {chip.limit('weight_bits')}"
        )
    for constant in ("threshold", "charge"):
        values = [getattr(neuron, constant) for neuron in netlist.neurons]
        if signed_bits(min(values), max(values)) > chip.state_bits:
            neuron, value = max(zip(netlist.neurons, values, strict=True), key=lambda pair: signed_bits(pair[1]))
            raise ChipError(
                f"neuron {neuron.name!r} has a {constant} of {value}, which needs {signed_bits(value)} bits: "
                f"more than {chip.limit('state_bits')}"
            )
    if netlist.bipolar and not chip.negative_spikes:
        name = next(neuron.name for neuron in netlist.neurons if neuron.bipolar)
        raise ChipError(f"neuron {name!r} has a negative output, which needs chip.negative_spikes=true")


def load(netlist: Netlist, chip: Chip, homes: Sequence[int]) -> list[Memories]:
    """`homes` is each neuron's cluster. Within one, neurons keep the order of the netlist."""
    check_widths(netlist, chip)
    clusters = [Memories() for _ in range(chip.clusters)]
    local = list(range(len(homes)))  # an input channel keeps its number

    def too_many(number: int, what: str, key: str) -> ChipError:
        return ChipError(f"neuron {netlist.neurons[number].name!r} {what} than {chip.limit(key)}")

    for number in range(netlist.channels, len(homes)):
        memories = clusters[homes[number]]
        local[number] = len(memories.neurons)
        if local[number] == chip.neurons:
            raise too_many(number, f"gives cluster {homes[number]} more neurons", "neurons")
        memories.neurons.append(netlist.neurons[number])
        memories.numbers.append(number)

    groups: defaultdict[tuple[int, bool, int], list[Word]] = defaultdict(list)
    for source, target, weight, linear, delay, negative in netlist.table.tolist():
        groups[source, negative, homes[target]].append((local[target], delay, linear, weight))

    distance, reach = hops(chip).tolist(), chip.reach
    for (source, negative, home), words in groups.items():
        memories, origin, wire = clusters[home], homes[source], 2 * local[source] + negative
        row = len(memories.synapses), len(words)
        memories.synapses += words
        if origin == home:
            memories.internal[wire] = row
        else:
            memories.inputs[origin, wire] = row
        if origin not in (home, SENSOR):
            clusters[origin].listeners.setdefault(wire, []).append(home)
            if distance[origin][home] > reach:
                raise too_many(source, f"needs a longer path to cluster {home}", "path_bits")
        if len(words) > chip.targets:
            raise too_many(source, f"has {len(words)} targets in cluster {home}: more", "targets")
        if len(memories.synapses) > chip.synapses or len(memories.inputs) > chip.inputs:
            key = "synapses" if len(memories.synapses) > chip.synapses else "inputs"
            raise too_many(memories.numbers[words[-1][0]], f"gives cluster {home} more {key}", key)
    return clusters
