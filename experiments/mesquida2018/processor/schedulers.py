"""Tables 3.3 and 3.4: four ways to store synapses and stimuli. Only the two with FIFOs are simulated."""

import numpy as np
import pandas as pd

from respike.errors import InputError
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.processor.capacity import burst, tick_lengths
from respike.experiments.mesquida2018.processor.workload import Workload
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018.chip import footprint
from respike.outcome import Outcome

Settings = Workload


@as_input_error()
def run(settings: Settings) -> Outcome:
    chip, addresses, unknown = settings.chip, footprint.addresses(settings.chip), np.nan
    if min(chip.targets, chip.synapses) < 2:
        raise InputError("chip.targets and chip.synapses must be at least 2, to show how time grows with them")
    netlist = settings.build()[0].netlist()
    fan_in = len(netlist.synapses) / len(netlist.inner)
    compact = 100 * min(fan_in * chip.neurons / chip.synapses, 1)  # in a cluster that is full of such neurons
    peak = burst(chip, chip.synapses).clusters[0].work[0].stimuli  # all on one neuron

    most = min(chip.targets, chip.synapses)
    (store_one, read_one), (store_all, read_all) = (tick_lengths(burst(chip, count)) for count in (1, most))
    per_target, per_stimulus = (store_all - store_one) / (most - 1), (read_all - read_one) / (most - 1)
    conversion = store_all - 1  # the tick's first cycle rotates the arrays

    controller = footprint.controller_bits(chip)
    table = pd.DataFrame(
        {
            "scheduler": ["matrix", "CAM", "static FIFOs", "static and dynamic FIFOs"],
            "memory_kb": np.array([footprint.matrix_bits(chip), footprint.cam_bits(chip), controller, controller]),
            "fifo_kb": np.array([0, 0, footprint.static_fifo_bits(chip), footprint.fifo_bits(chip)]),
            "occupation_percent": [100 * fan_in / addresses, compact, compact, compact],
            "mean_synapses": [addresses, *[chip.synapses / chip.neurons] * 3],
            "peak_synapses": [addresses, chip.synapses, peak, peak],
            "peak_occupation_percent": [unknown, unknown, *[100 * peak / chip.synapses] * 2],
            "comparisons_per_input": [0, chip.synapses, 0, 0],
            "encoder_inputs": [0, chip.synapses, chip.neurons, chip.neurons],
            "longest_conversion": [unknown, unknown, conversion, conversion],
            "cycles_per_target": [unknown, unknown, per_target, per_target],
            "cycles_per_stimulus": [unknown, unknown, per_stimulus, per_stimulus],
        }
    )
    table[["memory_kb", "fifo_kb"]] /= footprint.KILOBIT
    table.insert(3, "total_kb", table.memory_kb + table.fifo_kb)
    table.insert(4, "scale", table.total_kb / table.total_kb.iloc[-1])
    return stored(table, {f"{name} (kb)": total for name, total in zip(table.scheduler, table.total_kb, strict=True)})
