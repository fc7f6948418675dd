"""Tables 3.1 and 3.2: the connections and the activity of each kind of neuron in the arrays of Fig. 3.10."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from annotated_types import Ge, Le

from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.processor.design import Job
from respike.experiments.mesquida2018.processor.workload import Workload
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018 import timing
from respike.models.mesquida2018.chip.arrays import ROLES, role
from respike.models.mesquida2018.signals import Words, expect
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings(Workload):
    readers: Annotated[int, Ge(1), Le(64)]


LENGTH_KEYS = ("arrays.cases", "arrays.operators", "arrays.bits")


def estimated_seconds(settings: Settings) -> float:
    return settings.seconds


@as_input_error()
def run(settings: Settings) -> Outcome:
    circuit, stimulus = settings.build()
    counted = [neuron.name for neuron in circuit.netlist().neurons if role(neuron.name)]
    for result in expect(Words, list(circuit.outputs.values())):
        for _ in range(settings.readers):
            timing.add(result.words)
    record = Job(circuit, stimulus, settings.chip.delay).unplaced(settings.chip).record
    spikes = np.bincount(record.channel // 2, minlength=len(record.index)) / stimulus.cases

    # Table 3.1 does not show that two neurons can have several synapses (section 3.3.1), so a pair counts once.
    pairs = pd.DataFrame(circuit.netlist().synapses)[["source", "target"]].drop_duplicates()
    pairs["spikes"] = spikes[pairs.source.map(record.index)]
    inward, outward = pairs.groupby("target").spikes, pairs.groupby("source").spikes
    columns = {
        "input_connections": inward.size(),
        "output_connections": outward.size(),
        "input_activity": inward.sum(),
        "spikes_per_synapse": inward.mean(),
        "spikes": outward.first(),
    }
    table = pd.DataFrame(columns).loc[counted].groupby(role).mean().loc[list(ROLES.values())].rename_axis("role")
    enough = settings.arrays.operators * stimulus.cases >= 500
    return stored(table.reset_index(), {"carries": table.spikes["Carry"]}, enough)
