"""Fig. 3.12 and 3.14: one tick of one cluster, cycle by cycle."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

import pandas as pd
from annotated_types import Ge, Le

from respike.errors import InputError
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.processor.same_neuron import check_computation_unit
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018.chip.cluster import FILL, Cluster
from respike.models.mesquida2018.chip.mapping import SENSOR, load
from respike.models.mesquida2018.chip.sizes import Chip
from respike.models.mesquida2018.netlist import Netlist, Neuron, Synapse
from respike.models.parameters import Count
from respike.outcome import Outcome

Target = Annotated[int, Ge(0), Le(2**16)]


@dataclass(frozen=True)
class Settings:
    chip: Chip
    firing_threshold: Count
    stimuli: tuple[tuple[Target, Literal["punctual", "linear"], int], ...]
    states_before: tuple[tuple[Target, int, int], ...]  # neuron, potential, linear level

    def __post_init__(self) -> None:
        if not self.stimuli:
            raise ValueError("stimuli needs at least one entry")


@as_input_error()
def run(settings: Settings) -> Outcome:
    check_computation_unit()
    chip = replace(settings.chip, mesh=(1, 1), scaling=False)
    count = 1 + max(target for target, *_ in (*settings.stimuli, *settings.states_before))
    if count > chip.neurons:
        raise InputError(f"the stimuli reach neuron {count - 1}, which is past {chip.limit('neurons')}")
    neurons = [Neuron(str(number), settings.firing_threshold, subtracts=True) for number in range(count)]
    synapses = [Synapse("x", str(target), weight, kind == "linear") for target, kind, weight in settings.stimuli]
    (memories,) = load(Netlist((Neuron("x", 1), *neurons), tuple(synapses), 1), chip, [SENSOR] + [0] * count)

    cluster = Cluster(0, chip, memories, traced=True)
    cluster.configure()
    for target, potential, level in settings.states_before:
        cluster.potentials[target], cluster.levels[target] = potential, level
        if level:
            cluster.scheduler.marked.add(target)
    cluster.convert(memories.inputs[SENSOR, 0], now=0)
    cluster.advance(1)
    end, spikes = cluster.compute(start=0, deadline=0)

    table = pd.DataFrame(cluster.trace).drop(columns="tick")
    table.insert(0, "cycle", table.done - FILL)  # in which it leaves the scheduler
    table["usage_percent"] = 100 * len(table) / (table.done.max() - table.done.min() + 1)
    return stored(table, {"cycles": end, "writes": int(table.writes.sum()), "spikes": len(spikes)})
