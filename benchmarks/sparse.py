"""The spiking CNN of Mesquida 2018 on the crossbar device, against the same Brian2 network on stock standalone.

    python benchmarks/sparse.py [--images N] [--turns N] [KEY=VALUE ...]

The network is trained briefly, as its activity hardly depends on its accuracy. It runs in two forms: as the experiment
has it, with a classifier that is recalled tick by tick while all else rests, and with that classifier rounded like the
convolutions, which leaves few idle ticks. A time is the difference between runs of 1 and of 1 + N images, so it holds
the encoding and the decoding, but neither the compilation nor the setting up.
"""

import argparse
import statistics
import time
from dataclasses import replace

import numpy as np

from respike.configuration import composition
from respike.engines import Engine
from respike.execution.runs import Run
from respike.experiments.mesquida2018.cnn.protocol import trained
from respike.experiments.mesquida2018.cnn.training import Trainer, grey_levels
from respike.experiments.mesquida2018.networks.inference import infer
from respike.models.mesquida2018.conversion import circuit_of
from respike.models.mesquida2018.layers import IntegerNetwork
from respike.system.exits import plain_errors

ENGINES = {"crossbar": Engine("crossbar"), "stock standalone": Engine("brian2")}
BRIEFLY = ["experiment=mesquida2018_cnn", "preset=paper", "train.samples=54000", "retrain.samples=0"]
TARGET = 3


def compare(title: str, network: IntegerNetwork, images: np.ndarray, turns: int) -> None:
    circuit, expected = circuit_of(network), network(images)

    def seconds(engine: Engine, count: int) -> float:
        start = time.perf_counter()
        outputs = infer(circuit, images[:count], engine).outputs
        elapsed = time.perf_counter() - start
        if not np.array_equal(outputs, expected[:count]):
            raise SystemExit(f"{engine.name} does not give the outputs of integer arithmetic")
        return elapsed

    for engine in ENGINES.values():
        seconds(engine, 1)  # compiles
    times = [[seconds(engine, len(images)) - seconds(engine, 1) for engine in ENGINES.values()] for _ in range(turns)]
    ours, stock = (1e3 * statistics.median(column) / (len(images) - 1) for column in zip(*times, strict=True))
    print(f"{title}, {circuit.period:,} ticks an image")
    print(f"  crossbar {ours:.2f} ms, stock standalone {stock:.2f} ms an image")
    print(f"  ratio: {stock / ours:.1f} (target: at least {TARGET})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--images", type=int, default=200, help="ten times as many when rounded (default: 200)")
    parser.add_argument("--turns", type=int, default=3, help="the median counts (default: 3)")
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    options = parser.parse_args()
    if min(options.images, options.turns) < 1:
        parser.error("--images and --turns must be at least 1")

    keys = {override.partition("=")[0] for override in options.overrides}
    overrides = [default for default in BRIEFLY if default.partition("=")[0] not in keys] + options.overrides
    run = Run(composition.resolve(composition.parse(overrides)[0]))
    print(f"data: {run.sources[0].origin}")
    trainer = Trainer(run.settings, "max")
    network, _ = trained(run.settings, trainer)
    images = grey_levels(trainer.test[0], run.settings.cnn.value_bits)
    images = np.resize(images, (1 + 10 * options.images, *network.shape))

    compare("as in the experiment", network, images[: 1 + options.images], options.turns)
    classifier = replace(network.layers[-1], divisor=run.settings.recall.convolutions)
    rounded = replace(network, layers=(*network.layers[:-1], classifier))
    compare("with a rounded classifier", rounded, images, options.turns)


if __name__ == "__main__":
    with plain_errors():
        main()
