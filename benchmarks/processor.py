"""The cost of the processor model follows its events, and not the ticks times the neurons.

    python benchmarks/processor.py [--scale TIMES] [--cases CASES]

The example of section 3.5.4 of Mesquida 2018 runs beside a chip `scale` times its size: with every operator at work,
with only as many at work as the example has, and with `scale` times the ticks as well. Each 200 operators are placed at
random on a 3 x 3 tile of their own, so paths are as long in every run. Placing and loading are left out of the times.
"""

import argparse
import time
from dataclasses import replace

import numpy as np

from respike.configuration.composition import CONF
from respike.experiments.mesquida2018.processor import load_chip
from respike.experiments.mesquida2018.processor.design import Job
from respike.models.mesquida2018.chip.arrays import Arrays
from respike.models.mesquida2018.chip.mapping import SENSOR
from respike.models.mesquida2018.chip.processor import Processor
from respike.models.mesquida2018.chip.sizes import LONGEST_SIDE
from respike.system.exits import plain_errors

EXAMPLE = Arrays(operators=200, inputs=8, bits=4, layers=1, cases=1)
TILE = load_chip(CONF / "chip" / "example.yaml", inputs=1024)  # the tiles are filled without regard to a limit
TARGET = 2


def measure(tiles: int, working: int, spacing: int, cases: int) -> tuple[float, int, int]:
    """The CPU seconds, the events, and the ticks times the neurons. A case starts every `spacing` periods."""
    rng = np.random.default_rng(0)
    job = Job(*replace(EXAMPLE, operators=tiles * EXAMPLE.operators, cases=cases).build(rng), TILE.delay)
    netlist, period = job.netlist, job.circuit.period
    neurons = len(netlist.neurons) - netlist.channels
    homes = np.arange(neurons) * tiles // neurons * TILE.clusters + rng.integers(TILE.clusters, size=neurons)
    processor = Processor(netlist, replace(TILE, mesh=(3 * tiles, 3)), [SENSOR] * netlist.channels + homes.tolist())
    sensor = {
        tick // period * period * spacing + tick % period: [
            n for n in channels if n * tiles < netlist.channels * working
        ]
        for tick, channels in job.sensor.items()
    }
    ticks = cases * period * spacing

    start = time.process_time()
    processor.run(sensor, ticks)
    seconds = time.process_time() - start
    return seconds, sum(work.stimuli for cluster in processor.clusters for work in cluster.work), ticks * neurons


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scale", type=int, default=10, help="times the example's size (default: 10)")
    parser.add_argument("--cases", type=int, default=5, help="of each operator (default: 5)")
    options = parser.parse_args()
    if not 2 <= options.scale <= LONGEST_SIDE // 3 or options.cases < 1:
        parser.error(f"--scale must be from 2 to {LONGEST_SIDE // 3}, and --cases at least 1")

    scale = options.scale
    runs = {
        "the example": (1, 1, 1),
        f"{scale} times its size, all at work": (scale, scale, 1),
        f"{scale} times its size, its own work": (scale, 1, 1),
        f"the same, {scale} times the ticks": (scale, 1, scale),
    }
    measured = np.array([measure(*shape, options.cases) for shape in runs.values()])
    ratios = measured / measured[0]
    print(f"{'':36}{'seconds':>9}{'time':>8}{'events':>8}{'ticks x neurons':>17}")
    for name, (seconds, _, _), (cost, events, grid) in zip(runs, measured, ratios, strict=True):
        print(f"{name:36}{seconds:9.2f}{cost:7.1f}x{events:7.1f}x{grid:16.0f}x")
    worst = max(ratios[:, 0] / ratios[:, 1])
    print(f"largest time for an event, over the example's: {worst:.2f} (target: below {TARGET})")


if __name__ == "__main__":
    with plain_errors():
        main()
