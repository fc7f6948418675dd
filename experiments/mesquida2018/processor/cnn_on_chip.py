"""Beyond the thesis: its converted CNN on a mesh of its clusters, under each placement."""

from dataclasses import dataclass, replace
from typing import Annotated, get_args

import numpy as np
import pandas as pd
from annotated_types import Ge, Le

from respike.experiments.mesquida2018.cnn import protocol
from respike.experiments.mesquida2018.cnn.training import Trainer, grey_levels, sizes
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.processor.chips import ample
from respike.experiments.mesquida2018.processor.design import Job, Method, trimmed
from respike.experiments.mesquida2018.processor.report import Report
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018 import conversion
from respike.models.mesquida2018.chip.sizes import Chip
from respike.outcome import Outcome
from respike.system.console import progress


@dataclass(frozen=True)
class Settings(protocol.Settings):
    chip: Chip
    images_on_chip: Annotated[int, Ge(1), Le(1000)]

    def __post_init__(self) -> None:
        if self.conversion == "rate":
            raise ValueError("conversion must be thesis or lossless here: the rate code needs a reader that stops it")


LENGTH_KEYS = ("train.samples", "retrain.samples", "cnn.kernels", "images_on_chip")


def estimated_seconds(settings: Settings) -> float:
    _, synapses = sizes(settings.cnn, (settings.cnn.image_size,) * 2, 10)
    return protocol.estimated_seconds(settings) + synapses * (1e-4 + 3e-5 * settings.images_on_chip)


@as_input_error()
def run(settings: Settings) -> Outcome:
    trainer = Trainer(settings, "max")
    network, _ = protocol.trained(settings, trainer)
    images = grey_levels(trainer.test[0][: settings.images_on_chip], settings.cnn.value_bits)
    circuit = conversion.circuit_of(network)
    job = Job(circuit, conversion.stimulus_of(circuit, images), settings.chip.delay)

    tables, methods = [], get_args(Method)
    with progress("placing and running") as done:
        for number, method in enumerate(methods, start=1):
            report = job.report(*job.smallest_mesh(ample(settings.chip), method, settings.seed))
            tables.append(_rows(report, network(images)).assign(placement=method))
            done(number / len(methods))
    table = pd.concat(tables)
    means = table[table.kind == "image"].groupby("placement")[["clusters", "links", "latency_ms", "energy_uJ"]].mean()
    metrics = {f"{name} ({method})": value for method, row in means.iterrows() for name, value in row.items()}
    return replace(stored(table, metrics), basis=trainer.basis)


def _rows(report: Report, expected: np.ndarray) -> pd.DataFrame:
    """One for each image, with what the whole run needs, and one for each router."""
    chip, summary, routers = trimmed(report), report.summary, report.routers
    outputs = np.transpose([report[name] for name in report.outputs])
    images = {
        "kind": "image",
        "image": np.arange(report.cases),
        "wrong_outputs": np.sum(outputs != expected.reshape(outputs.shape), axis=1),
        "spikes": report.spikes,
        "events": report.events,
        "cycles": report.cycles,
        "latency_ms": 1e3 * report.latency,
        "duration_ms": 1e3 * report.duration,
        "energy_uJ": 1e6 * report.energy,
        "clocked_energy_uJ": 1e6 * report.clocked_energy,
        "flits": summary["flits"] / report.cases,
        "links": (routers.flits.sum() - summary["flits"]) / report.cases,
        "clusters": chip.clusters,
        "neurons": summary["neurons"],
        "synapses": summary["synapses"],
        "inputs": report.clusters.inputs.max(),
        **{key: getattr(chip, key) for key in ("weight_bits", "state_bits", "fifo_slots", "dynamic_fifos")},
    }
    row, column = np.divmod(routers.index.to_numpy(), chip.mesh[1])
    loads = {"kind": "router", "row": row, "column": column, "flits": routers.flits.to_numpy() / report.cases}
    return pd.concat([pd.DataFrame(images), pd.DataFrame(loads)])
