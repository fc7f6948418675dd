"""Tables 3.1 and 3.2: the connections and the activity of each kind of neuron in the arrays of Fig. 3.10."""

from collections import Counter
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from respike.experiments.mesquida2018.processor.design import Job, as_input_error
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018 import timing
from respike.models.mesquida2018.chip.arrays import ROLES, Arrays, role
from respike.models.mesquida2018.chip.sizes import Chip
from respike.models.mesquida2018.signals import Words, expect
from respike.models.parameters import Seed
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings:
    seed: Seed
    chip: Chip
    arrays: Arrays
    readers: Annotated[int, Ge(1), Le(64)]


@as_input_error()
def run(settings: Settings) -> Outcome:
    circuit, stimulus = settings.arrays.build(np.random.default_rng(settings.seed))
    counted = [neuron.name for neuron in circuit.netlist().neurons if role(neuron.name)]
    for result in expect(Words, list(circuit.outputs.values())):
        for _ in range(settings.readers):
            timing.add(result.words)
    synapses = circuit.netlist().synapses
    inward, outward = Counter(s.target for s in synapses), Counter(s.source for s in synapses)

    neurons = Job(circuit, stimulus, settings.chip.delay).unplaced(settings.chip).neurons.loc[counted]
    neurons = neurons.assign(
        role=[role(name) for name in counted],
        input_connections=[inward[name] for name in counted],
        output_connections=[outward[name] for name in counted],
        input_activity=neurons.events / stimulus.cases,
        spikes=neurons.spikes / stimulus.cases,
    )
    neurons["spikes_per_synapse"] = neurons.input_activity / neurons.input_connections
    columns = ["input_connections", "output_connections", "input_activity", "spikes_per_synapse", "spikes"]
    table = neurons.groupby("role")[columns].mean().loc[list(ROLES.values())]
    enough = settings.arrays.operators * stimulus.cases >= 500
    return stored(table.reset_index(), {"carries": table.spikes["Carry"]}, enough)
