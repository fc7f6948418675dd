"""Time the networks of `field_networks.py` on the crossbar device and on stock standalone, in the same precision.

    python benchmarks/field.py [--precisions single double] [--annarchy PYTHON] [NETWORK ...]

Both devices get Brian2's own compiler flags and one thread. They take turns, and the median counts. The time of a run
of no length, which connects the synapses and writes the results, is taken off. The spike counts show that all
contenders do the same work.
"""

import argparse
import json
import statistics
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import brian2
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice
from field_networks import NETWORKS

from respike.engines.crossbar import CrossbarDevice
from respike.engines.standalone import StandaloneSimulation
from respike.system import machine

Turn = Callable[[], tuple[float, int]]  # gives seconds and spikes

DEVICES = {"crossbar": CrossbarDevice, "stock": CPPStandaloneDevice}
WITH_PEER = {"single": ["cuba"], "double": ["cuba", "stdp"]}  # ANNarchy 5.0 does not compile stdp in single precision
WITHOUT_STOCK = ("gated", "gated-by-hand")  # these two are compared with each other


def on_brian2(device: str, precision: str, name: str) -> Turn:
    wiring, structure, duration = NETWORKS[name]
    simulation = StandaloneSimulation(DEVICES[device](), precision, wiring, structure)

    def turn() -> tuple[float, int]:
        start = time.perf_counter()
        simulation.run(0 * duration, seed=1)
        middle = time.perf_counter()
        state = simulation.run(duration, seed=1)
        return (time.perf_counter() - middle) - (middle - start), state["spikes.count"].sum()

    return turn


def on_annarchy(python: str, precision: str, name: str) -> tuple[float, int]:
    command = [
        python,
        str(Path(__file__).with_name("with_annarchy.py")),
        name,
        precision,
        str(NETWORKS[name][2] / brian2.ms),
    ]
    answer = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()[-1])
    return answer["seconds"], answer["spikes"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("networks", nargs="*", default=list(NETWORKS), help=f"of {', '.join(NETWORKS)} (default: all)")
    parser.add_argument("--precisions", nargs="+", choices=["single", "double"], default=["single", "double"])
    parser.add_argument("--annarchy", metavar="PYTHON", help="an interpreter for with_annarchy.py")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    if options.turns < 1 or not set(options.networks) <= set(NETWORKS):
        parser.error(f"--turns must be at least 1, and the networks are {', '.join(NETWORKS)}")

    brian2.BrianLogger.log_level_error()
    print(f"{machine.cpu()}, Brian2 {brian2.__version__}, median of {options.turns}\n")
    print("| Network | Precision | Contender | Seconds | Over `crossbar` | Spikes |\n|---|---|---|---:|---:|---:|")
    for name in options.networks:
        for precision in options.precisions:
            devices = ["crossbar"] if name in WITHOUT_STOCK else DEVICES
            contenders = {device: on_brian2(device, precision, name) for device in devices}
            if options.annarchy and name in WITH_PEER[precision]:
                contenders["ANNarchy"] = partial(on_annarchy, options.annarchy, precision, name)
            turns = [{who: turn() for who, turn in contenders.items()} for _ in range(options.turns)]
            seconds = {who: statistics.median(turn[who][0] for turn in turns) for who in contenders}
            for who, own in seconds.items():
                cells = name, precision, who, f"{own:.3f}", f"{own / seconds['crossbar']:.2f}", f"{turns[0][who][1]:,}"
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
