"""Training the dense network of Payvand et al. 2020: the jax engine, stock standalone, and bare matrix products.

    python benchmarks/batched.py [--steps N] [KEY=VALUE ...]

The jax engine trains whole batches, with their encoding. Stock standalone trains the same model on one sample for some
steps, less the time of a run of one step, and is scaled to the sample's length. The bare products have the shapes of
the layers, forward and transposed, and are dense, which the engine's update need not be.
Compilation is left out.
"""

import argparse
import math
import resource
import sys
import time
from dataclasses import replace

import numpy as np

from respike.configuration import composition
from respike.engines import Engine
from respike.execution.estimate import product_rate
from respike.execution.runs import Run
from respike.experiments.payvand2020.classify import Settings
from respike.experiments.payvand2020.learner import Learner, frames
from respike.models.convolution import Geometry
from respike.models.payvand2020.instance import steps
from respike.system.exits import plain_errors

STOCK = Engine("brian2", "standalone", "double")
TURNS = 3


def batch_seconds(settings: Settings, layers: tuple[Geometry, ...], samples: int, lengths: list[int]) -> list[float]:
    """The median time of a batch of each length, after one that compiles."""
    data = settings.data.load()
    learner = Learner(settings.engine, settings.model, settings.memristor, layers, data, settings.seed)

    def turn(length: int, number: int) -> float:
        start, chosen = time.perf_counter(), np.arange(number * samples, (number + 1) * samples) % len(data.train)
        learner.learn(frames(data, [data.train[index] for index in chosen], length), data.train.labels[chosen], 1, 0)
        return time.perf_counter() - start

    return [float(np.median([turn(length, number) for number in range(TURNS + 1)][1:])) for length in lengths]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument(
        "--steps", type=int, default=60, help="of a run on stock standalone, or 0 for none (default: 60)"
    )
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    options = parser.parse_args()
    if options.steps < 0 or options.steps == 1:
        parser.error("--steps must be 0, or at least 2")

    words = ["experiment=payvand2020", "preset=paper", "model.error_rate=50Hz", *options.overrides]
    settings = Run(composition.resolve(composition.parse(words)[0])).settings
    width, height, polarities = settings.data.load().sensor_size
    layers = settings.model.geometries(height, width, polarities)
    batch, length = settings.train.batch, steps(settings.train.duration)

    (ours,) = batch_seconds(settings, layers, batch, [length])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    shapes = [(batch, layer.fan_in, math.prod(layer.outputs)) for layer in layers]
    shapes += [(inner, rows, columns) for rows, inner, columns in shapes]
    bare = length * sum(2 * math.prod(shape) / product_rate(*shape) for shape in shapes)
    operations = length * sum(2 * math.prod(shape) for shape in shapes)
    print(f"jax: {1e3 * ours / batch:.1f} ms a sample, at most {peak:.2f} GB")
    print(f"GFLOP/s: {operations / ours / 1e9:.0f} over the whole step, and {operations / bare / 1e9:.0f} bare")
    print(f"share of the bare rate: {bare / ours:.2f} (target: at least 0.5)", flush=True)
    if not options.steps:
        return

    alone = replace(settings, engine=STOCK, train=replace(settings.train, batch=1))
    short, long = batch_seconds(alone, layers, 1, [1, options.steps])
    stock = (long - short) / (options.steps - 1) * length
    print(f"stock standalone: {1e3 * stock:.0f} ms a sample")
    print(f"ratio: {stock / (ours / batch):.0f} (target: at least 20)")


if __name__ == "__main__":
    with plain_errors():
        main()
