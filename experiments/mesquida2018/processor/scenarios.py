"""Fig. 3.15: three spikes from one cluster to another, without and with the rendezvous.

The first is sent early in a quiet tick. The second leaves a busy sender late. The third meets a receiver that is so
busy that it has overrun the tick before.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
import pandas as pd
from annotated_types import Ge, Le

from respike.errors import InputError
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.processor import usage
from respike.experiments.mesquida2018.processor.same_neuron import check_computation_unit
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018.chip.mapping import SENSOR
from respike.models.mesquida2018.chip.processor import Processor
from respike.models.mesquida2018.chip.sizes import Chip
from respike.models.mesquida2018.netlist import Netlist, Neuron, Synapse
from respike.outcome import Outcome

_CHANNELS = ("send", "load sender", "load receiver later", "load receiver")
_SENSOR = {0: [0], 2: [0, 1], 4: [2], 5: [3], 6: [0]}
_TICKS, _DELAY = 10, 2
_SCENARIOS = {0: 1, 1: 2, -1: 3}  # by the tick of arrival less that of sending


@dataclass(frozen=True)
class Settings:
    chip: Chip
    load: Annotated[int, Ge(1), Le(4096)]


@as_input_error()
def run(settings: Settings) -> Outcome:
    if settings.chip.tick is None or settings.chip.delay < _DELAY:
        raise InputError(f"the scenarios need a length for chip.tick, and a chip.delay of at least {_DELAY}")
    check_computation_unit()
    rows = []
    for rendezvous in (False, True):
        netlist, homes = _network(settings.load)
        processor = Processor(netlist, replace(settings.chip, mesh=(1, 2), rendezvous=rendezvous), homes, traced=True)
        processor.run(_SENSOR, _TICKS)
        rows += [{"rendezvous": rendezvous} | row for row in (*_ticks(processor), *_flits(processor))]
    table = pd.DataFrame(rows)
    errors = table.error.abs().groupby(table.rendezvous).max()
    return stored(table, {"error_without_rendezvous": errors[False], "error_with_rendezvous": errors[True]})


def _network(load: int) -> tuple[Netlist, list[int]]:
    """The sender has the lowest number in its cluster, so it is updated last. The idlers only take cycles."""
    idlers = [[Neuron(f"idler {cluster}.{n}", 3) for n in range(load)] for cluster in (0, 1)]
    neurons = [*(Neuron(name, 1) for name in (*_CHANNELS, "sender")), *idlers[0], Neuron("echo", 1), *idlers[1]]
    synapses = [Synapse("send", "sender", 1), Synapse("sender", "echo", 1, delay=_DELAY)]
    for channel, cluster, delay in zip(_CHANNELS[1:], (0, 1, 1), (1, 2, 1), strict=True):
        synapses += [Synapse(channel, idler.name, 1, delay=delay) for idler in idlers[cluster]]
    homes = [SENSOR] * len(_CHANNELS) + [0] * (load + 1) + [1] * (load + 1)
    return Netlist(tuple(neurons), tuple(synapses), len(_CHANNELS)), homes


def _ticks(processor: Processor) -> Iterator[dict[str, Any]]:
    for cluster, domain in zip(processor.clusters, processor.domain_of, strict=True):
        busy = {work.tick: work for work in cluster.work}
        for tick, (start, end) in enumerate(pairwise(usage.tick_starts(domain, np.arange(_TICKS + 1)))):
            row = {"cluster": cluster.number, "tick": tick}
            yield row | {"kind": "tick", "start": start, "end": end}
            if tick in busy:
                yield row | {"kind": "work", "start": busy[tick].start, "end": busy[tick].end}


def _flits(processor: Processor) -> Iterator[dict[str, Any]]:
    """The error is that of the echo's spike, which is due a fixed delay after the sender's."""
    echoes: list[float] = [
        spike.tick for spike in processor.spikes if spike.wire == 2 * processor.netlist.index["echo"]
    ]
    flits = processor.transfers or []
    if len(echoes) != len(flits):
        echoes = [np.nan] * len(flits)  # two have met in one tick, or one is past the end
    for flit, echo in zip(flits, echoes, strict=True):
        yield {
            "cluster": flit.origin,
            "tick": flit.sent_tick,
            "kind": "flit",
            "start": flit.sent,
            "end": flit.arrived,
            "arrival_tick": flit.arrival_tick,
            "understood_tick": flit.understood_tick,
            "scenario": _SCENARIOS.get(flit.arrival_tick - flit.sent_tick, 0),
            "error": echo - flit.sent_tick - _DELAY,
        }
