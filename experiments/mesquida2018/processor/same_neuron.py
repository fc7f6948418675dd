"""Check that the processor's computation unit still computes the neuron of the Brian2 equations.

The unit is written by hand, to the cycle, so it does not follow an edit of `models/mesquida2018/equations.py`. Both
therefore run one probe circuit before any result is taken from the processor.
"""

from itertools import product

import numpy as np

from respike.engines import Engine, Stream
from respike.experiments.mesquida2018.processor.chips import load_chip, one_cluster
from respike.models.mesquida2018 import equations
from respike.models.mesquida2018.chip.mapping import SENSOR
from respike.models.mesquida2018.chip.processor import Processor
from respike.models.mesquida2018.chip.sizes import ChipError
from respike.models.mesquida2018.equations import TICK
from respike.models.mesquida2018.netlist import Netlist, Neuron, Synapse
from respike.models.mesquida2018.network import wiring
from respike.system.cache import cached, digest
from respike.system.fingerprint import fingerprint

_CHANNELS, _TICKS = 4, 160
_SILENCE = slice(60, 110)  # ticks without input, in which a leak would show
_WIDEST_THRESHOLD = 29  # bits
_WIDEST_UNBOUNDED = 18  # bits of a threshold that a potential can run past without leaving its 32 bits

History = list[tuple[list[tuple[int, int]], int, int]]  # by neuron: its spikes as tick and sign, and its last V and L


def check_computation_unit() -> None:
    """Raise `ChipError` if the two differ. The answer is kept until the code of either changes."""
    loaded = [text for name, text in vars(equations).items() if name.isupper()]
    stamp = digest(fingerprint(__name__), loaded)
    if neuron := cached("computation unit", stamp, lambda _: {"differs": _first_difference()}).facts["differs"]:
        raise ChipError(
            "the neuron of models/mesquida2018/equations.py and the processor's computation unit disagree, first on "
            f"a test neuron with {neuron}; make the same edit in Cluster._update of models/mesquida2018/chip/cluster.py"
        )


def _first_difference() -> str | None:
    """The first probe neuron that does something else on the processor than in Brian2, in words."""
    rng = np.random.default_rng(0)
    netlist, raster = _probe(rng), rng.random((_TICKS, _CHANNELS)) < 0.15
    raster[_SILENCE] = False
    pairs = zip(netlist.inner, _in_brian2(netlist, raster), _on_processor(netlist, raster), strict=True)
    return next((neuron.name for neuron, expected, found in pairs if expected != found), None)


def _probe(rng: np.random.Generator) -> Netlist:
    """Neurons of every kind and size, each with punctual and linear synapses of both signs from the inputs."""
    neurons, synapses = [Neuron(f"x{channel}", 1) for channel in range(_CHANNELS)], []
    for bits, subtracts, bipolar in product(range(1, _WIDEST_THRESHOLD + 1), (False, True), (False, True)):
        if bits > _WIDEST_UNBOUNDED and (subtracts or not bipolar):
            continue
        threshold = int(rng.integers(2 ** (bits - 1), 2**bits))
        name = f"V_th={threshold}, subtracts={subtracts:d} and bipolar={bipolar:d}"
        neurons.append(Neuron(name, threshold, threshold // 3, subtracts, bipolar))
        slope = threshold // 16 + 1
        # A weight of exactly V_th tells a strict threshold from an inclusive one.
        weights = [(threshold, False), (-(threshold // 2) - 1, False), (slope, True), (-slope, True)]
        for channel, (weight, linear) in zip(rng.permutation(_CHANNELS), weights, strict=True):
            synapses.append(Synapse(f"x{channel}", name, weight, linear, delay=int(rng.integers(1, 3))))
    return Netlist(tuple(neurons), tuple(synapses), _CHANNELS)


def _in_brian2(netlist: Netlist, raster: np.ndarray) -> History:
    simulation = Engine("brian2", "numpy").build(
        wiring, netlist, 1, Stream("stimulus", _CHANNELS, np.uint8, TICK), False
    )
    state = simulation.run(_TICKS * TICK, streams={"stimulus": raster})
    spikes = [
        (neuron, round(seconds / float(TICK)), sign)
        for monitor, sign in (("spikes", 1), ("negative_spikes", -1))
        for neuron, seconds in zip(state[f"{monitor}.i"].tolist(), state[f"{monitor}.t"].tolist(), strict=True)
    ]
    return _history(spikes, state["neurons.V"][_CHANNELS:].tolist(), state["neurons.L"][_CHANNELS:].tolist())


def _on_processor(netlist: Netlist, raster: np.ndarray) -> History:
    processor = Processor(netlist, one_cluster(load_chip(delay=2)), [SENSOR] * _CHANNELS + [0] * len(netlist.inner))
    processor.run({tick: np.flatnonzero(row).tolist() for tick, row in enumerate(raster)}, _TICKS)
    spikes = [(wire // 2, tick, -1 if wire % 2 else 1) for wire, tick, _ in processor.spikes]
    return _history(spikes, processor.clusters[0].potentials, processor.clusters[0].levels)


def _history(spikes: list[tuple[int, int, int]], potentials: list[int], levels: list[int]) -> History:
    trains: list[list[tuple[int, int]]] = [[] for _ in range(_CHANNELS + len(potentials))]
    for neuron, tick, sign in sorted(spikes):
        trains[neuron].append((tick, sign))
    return list(zip(trains[_CHANNELS:], potentials, levels, strict=True))
