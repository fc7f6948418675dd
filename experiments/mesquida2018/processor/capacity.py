"""The characteristics of sections 4.2.5 and 4.3.2 that follow from the sizes: memory, and the longest tick."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil

import pandas as pd

from respike.errors import InputError
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.processor.chips import ample
from respike.experiments.mesquida2018.processor.same_neuron import check_computation_unit
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018.chip import footprint
from respike.models.mesquida2018.chip.mapping import SENSOR
from respike.models.mesquida2018.chip.processor import Processor
from respike.models.mesquida2018.chip.sizes import AMPLE, Chip
from respike.models.mesquida2018.netlist import Netlist, Neuron, Synapse
from respike.models.parameters import Rate
from respike.outcome import Outcome

_LARGEST_BURST = 2**20


@dataclass(frozen=True)
class Settings:
    chip: Chip
    nominal_clock: Rate


@as_input_error()
def run(settings: Settings) -> Outcome:
    chip = settings.chip
    longest = max(tick_lengths(burst(chip, chip.synapses, chip.neurons)))
    rows = [
        ("memory", footprint.memory_bits(chip) / footprint.KILOBIT, "kb"),
        ("FIFOs", footprint.fifo_bits(chip) / footprint.KILOBIT, "kb"),
        ("stimuli that a tick's FIFOs hold", footprint.fifo_slots(chip), "stimuli"),
        ("longest tick", longest, "cycles"),
        ("ticks at the largest workload", float(settings.nominal_clock) / longest, "1/s"),
    ]
    return stored(pd.DataFrame(rows, columns=["quantity", "value", "unit"]), {name: value for name, value, _ in rows})


def burst(chip: Chip, stimuli: int, targets: int = 1) -> Processor:
    """One cluster with ample FIFOs stores so many stimuli in one tick, and integrates them in the next."""
    if stimuli > _LARGEST_BURST:
        raise InputError(f"chip.synapses must be at most {_LARGEST_BURST:,} for a run that stimulates them all")
    check_computation_unit()
    channels, targets = ceil(stimuli / chip.targets), min(stimuli, targets)
    neurons = [Neuron(f"x{n}", 1) for n in range(channels)] + [Neuron(str(n), stimuli + 1) for n in range(targets)]
    synapses = [Synapse(f"x{n // chip.targets}", str(n % targets), 1) for n in range(stimuli)]
    alone = replace(ample(chip), mesh=(1, 1), inputs=AMPLE, tick=None, rendezvous=True, scaling=False)
    processor = Processor(
        Netlist(tuple(neurons), tuple(synapses), channels), alone, [SENSOR] * channels + [0] * targets
    )
    processor.run({0: range(channels)}, ticks=2)
    return processor


def tick_lengths(processor: Processor) -> list[int]:
    return [end - start for (_, start), (_, end) in pairwise(processor.domains[0].starts)]
