"""Time the training of the Querlioz network beside stock Brian2 and any other commands, in one run.

    python benchmarks/training.py --also 'mine=./my_simulator outputs={outputs} digits={digits}'

Such a command prints a JSON object with `us_per_digit` on its last line. Contenders take turns, and the median counts.
"""

import argparse
import contextlib
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
import time

import psutil

from respike import machine

OURS = "crossbar"


def measure(command: list[str], folder: str | None = None) -> tuple[str, float]:
    """A command's output, and the peak memory of all its processes together, in MB."""
    peak = 0
    with tempfile.TemporaryFile("w+") as output:
        process = psutil.Popen(command, cwd=folder, stdout=output)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(part.memory_info().rss for part in [process, *process.children(recursive=True)]))
            time.sleep(0.2)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        return output.read(), peak / 1e6


def respike(outputs: int, digits: int, *overrides: str) -> tuple[float, float]:
    """Microseconds for a digit, encoding included, and memory. A new folder has no stored result to answer from."""
    command = [sys.executable, "-m", "respike", "run", "experiment=querlioz2013", "test.samples=100"]
    with tempfile.TemporaryDirectory() as folder:
        output, memory = measure([*command, f"model.outputs={outputs}", f"train.samples={digits}", *overrides], folder)
    timing = json.loads(output)["timing"]
    return 1e6 * timing["train_seconds"] / timing["train_samples"], memory


def other(template: str, outputs: int, digits: int) -> tuple[float, float]:
    output, memory = measure([word.format(outputs=outputs, digits=digits) for word in shlex.split(template)])
    return json.loads(output.splitlines()[-1])["us_per_digit"], memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--outputs", type=int, nargs="+", default=[50, 300])
    parser.add_argument("--digits", type=int, default=180_000)
    parser.add_argument("--stock-digits", type=int, default=3000, help="stock Brian2 runs a slice; 0 leaves it out")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--also", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--variant", action="append", default=[], metavar="OVERRIDE", help="such as model.tau=50ms")
    options = parser.parse_args()

    ours = {OURS: (options.digits,), **{variant: (options.digits, variant) for variant in options.variant}}
    if options.stock_digits:
        ours["the same model on stock standalone"] = (options.stock_digits, "engine=brian2")
    others = dict(entry.split("=", 1) for entry in options.also)

    print(f"{machine.cpu()}, {options.digits:,} digits, median of {options.repeats}\n")
    print(f"| Outputs | Contender | µs a digit | Time over {OURS} | Peak memory (MB) |\n|---:|---|---:|---:|---:|")
    for outputs in options.outputs:
        for _, *overrides in ours.values():
            respike(outputs, 1, *overrides)  # so that the compiler's memory is not counted
        results: dict[str, list[tuple[float, float]]] = {name: [] for name in (*ours, *others)}
        for _ in range(options.repeats):
            for name, arguments in ours.items():
                results[name].append(respike(outputs, *arguments))
            for name, template in others.items():
                results[name].append(other(template, outputs, options.digits))
        medians = {name: statistics.median(micros for micros, _ in runs) for name, runs in results.items()}
        for name, micros in medians.items():
            memory = max(memory for _, memory in results[name])
            print(f"| {outputs} | {name} | {micros:.1f} | {micros / medians[OURS]:.2f} | {memory:.0f} |", flush=True)


if __name__ == "__main__":
    main()
