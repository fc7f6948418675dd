"""Fig. 3.18: the FIFO slots that accumulators use, and the FIFOs that serve the whole workload."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.processor import usage
from respike.experiments.mesquida2018.processor.design import Job, Method
from respike.experiments.mesquida2018.processor.workload import Workload
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018.chip.arrays import role
from respike.models.mesquida2018.chip.footprint import KILOBIT
from respike.models.mesquida2018.chip.sizes import AMPLE
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings(Workload):
    placement: Method


LENGTH_KEYS = ("arrays.cases", "arrays.operators", "arrays.bits")


def estimated_seconds(settings: Settings) -> float:
    return settings.seconds


@as_input_error()
def run(settings: Settings) -> Outcome:
    chip = replace(settings.chip, dynamic_fifos=AMPLE)
    job = Job(*settings.build(), chip.delay)
    report = job.report(chip, job.place(chip, settings.placement, settings.seed))

    depths = usage.depths(report.processor).rename(columns={"stimuli": "slots"})
    names = [job.netlist.neurons[neuron].name for neuron in depths.neuron]
    depths["kind"] = ["at the input" if name.startswith(("layer 1/", "layer 1#")) else "synchronised" for name in names]
    stimulated = depths[np.array([role(name) == "Acc1" for name in names]) & (depths.slots > 0)]
    used = stimulated.groupby(["kind", "slots"], as_index=False).ticks.sum()
    used["share_percent"] = 100 * used.ticks / used.groupby("kind").ticks.transform("sum")

    sizes = report.fifo_sizes.rename_axis("slots").reset_index()
    sizes = sizes.assign(kind="size", fifo_kb=sizes.pop("bits") / KILOBIT)
    smallest = sizes.loc[sizes.fifo_kb.idxmin(), ["slots", "dynamic_fifos", "fifo_kb"]].to_dict()
    return stored(pd.concat([used, sizes]), smallest, enough=settings.is_full_size)
