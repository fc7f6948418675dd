"""Time the training of the Querlioz network beside the tools that one would otherwise pick, in one run.

The two programs in `yardsticks/` always take part. Others can join:

    python benchmarks/training.py --also 'mine=./my_simulator outputs={outputs} digits={digits}'

Such a command prints a JSON object with `us_per_digit` on its last line. Contenders take turns, and the median counts.
The slow ones train on a slice. `--growth` measures ten times the outputs and ten times the digits instead.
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
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from respike.configuration import composition
from respike.engines import builds
from respike.execution.runs import Run
from respike.system import machine

HERE = Path(__file__).resolve().parent
YARDSTICKS = HERE / "yardsticks"
OURS = "crossbar"
SWEEP_OUTPUTS = 50

Measurement = tuple[float, float]  # microseconds a digit, and the peak memory of all processes together in MB
Contenders = dict[str, Callable[[], Measurement]]


def measure(command: list[str], folder: str | None = None) -> tuple[str, float]:
    """A command's output, and its memory."""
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


def respike(outputs: int, digits: int, *overrides: str) -> Measurement:
    """With the encoding. A new folder has no stored result to answer from."""
    command = [sys.executable, "-m", "respike", "run", "experiment=querlioz2013", "label.samples=1", "test.samples=1"]
    with tempfile.TemporaryDirectory() as folder:
        output, memory = measure([*command, f"model.outputs={outputs}", f"train.samples={digits}", *overrides], folder)
    return 1e6 * json.loads(output)["timing"]["train_seconds"] / digits, memory


def on_a_slice(outputs: int, digits: int, *overrides: str) -> Callable[[], Measurement]:
    """Without the time to start, which a whole training would not notice."""
    respike(outputs, 1, *overrides)  # compiles
    start, _ = respike(outputs, 1, *overrides)

    def contender() -> Measurement:
        micros, memory = respike(outputs, digits + 1, *overrides)
        return (micros * (digits + 1) - start) / digits, memory

    return contender


def other(*command: object) -> Measurement:
    output, memory = measure(list(map(str, command)))
    return json.loads(output.splitlines()[-1])["us_per_digit"], memory


def lay_out(folder: Path) -> None:
    """Write the digits of the experiment in the forms that the other programs read, and compile the C++ loop."""
    data: Any = Run(composition.resolve({"experiment": "querlioz2013"})).settings.data.load()
    np.save(folder / "images.npy", data.train_images[:1000])
    for part, images, labels in (
        ("train", data.train_images, data.train_labels),
        ("t10k", data.test_images, data.test_labels),
    ):
        for kind, array in ("images-idx3", images.reshape(-1, 28, 28)), ("labels-idx1", labels):
            header = np.array([0x800 + array.ndim, *array.shape], ">i4")
            (folder / f"{part}-{kind}-ubyte").write_bytes(header.tobytes() + array.astype(np.uint8).tobytes())
    flags = builds.supported(["-std=c++17", "-O3", "-march=native", "-ffast-math"])
    source = YARDSTICKS / "querlioz.cpp"
    subprocess.run([*shlex.split(builds.compiler()), *flags, "-o", folder / "querlioz", source], check=True)


def contenders(options: argparse.Namespace, outputs: int, folder: Path) -> Contenders:
    found: Contenders = {}
    for name, overrides in {OURS: [], **{variant: [variant] for variant in options.variant}}.items():
        respike(outputs, 1, *overrides)  # so that the compiler's memory is not counted
        found[name] = partial(respike, outputs, options.digits, *overrides)
    if outputs == SWEEP_OUTPUTS:
        other(sys.executable, HERE / "sweep.py", 1)
        found[f"{OURS}, each run of Fig. 8"] = partial(other, sys.executable, HERE / "sweep.py", options.digits)
    sizes = f"outputs={outputs}", f"digits={options.digits}", "label_digits=1", "test_digits=1"
    found["a C++ loop for this one network, without dispersion"] = partial(other, folder / "querlioz", folder, *sizes)
    for name, template in (entry.split("=", 1) for entry in options.also):
        found[name] = partial(
            other, *(word.format(outputs=outputs, digits=options.digits) for word in shlex.split(template))
        )
    if options.stock_digits:
        tuned = YARDSTICKS / "stock_brian2.py", folder, folder / f"tuned-{outputs}", outputs, options.stock_digits
        other(sys.executable, *tuned)  # so that the compiler's memory is not counted
        found["a script tuned for stock standalone, without its encoding"] = partial(other, sys.executable, *tuned)
        found["the same model on stock standalone"] = on_a_slice(outputs, options.stock_digits, "engine=brian2")
    if options.cython_digits:
        cython = "engine=brian2", "engine.target=cython"
        found["the same model on the Cython runtime"] = on_a_slice(outputs, options.cython_digits, *cython)
    for batch, digits in ((1, 40), (32, 128)) if options.bindsnet else ():
        script = options.bindsnet, HERE / "with_bindsnet.py", folder / "images.npy"
        found[f"BindsNET, batches of {batch}"] = partial(other, *script, outputs, digits, batch)
    return found


def growth(outputs: int, digits: int) -> Contenders:
    sizes = (outputs, digits), (10 * outputs, digits), (outputs, 10 * digits)
    for size in sizes[:2]:
        respike(size[0], 1)
    return {"{:,} outputs, {:,} digits".format(*size): partial(respike, *size) for size in sizes}


def compare(title: str, entries: Contenders, repeats: int) -> None:
    turns = [{name: contender() for name, contender in entries.items()} for _ in range(repeats)]
    medians = {name: statistics.median(turn[name][0] for turn in turns) for name in entries}
    print(f"\n| {title} | µs a digit | Over the first | Peak memory (MB) |\n|---|---:|---:|---:|")
    for name, micros in medians.items():
        ratio, memory = micros / next(iter(medians.values())), max(turn[name][1] for turn in turns)
        print(f"| {name} | {micros:,.1f} | {ratio:,.2f} | {memory:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--outputs", type=int, nargs="+", default=[50, 300])
    parser.add_argument("--digits", type=int, default=180_000)
    parser.add_argument("--stock-digits", type=int, default=3000, help="0 leaves stock standalone out")
    parser.add_argument("--cython-digits", type=int, default=100, help="0 leaves the Cython runtime out")
    parser.add_argument("--bindsnet", metavar="PYTHON", help="an interpreter for with_bindsnet.py")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--also", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--variant", action="append", default=[], metavar="OVERRIDE", help="such as model.tau=50ms")
    parser.add_argument("--growth", action="store_true", help="from the first of --outputs")
    options = parser.parse_args()
    if min(options.digits, options.repeats, *options.outputs) < 1 or not all("=" in entry for entry in options.also):
        parser.error("--outputs, --digits and --repeats must be at least 1, and --also is NAME=COMMAND")

    brian2 = machine.versions()["brian2"]
    print(f"{machine.cpu()}, Brian2 {brian2}, {options.digits:,} digits, median of {options.repeats}")
    if options.growth:
        compare(OURS, growth(options.outputs[0], options.digits), options.repeats)
        return
    with tempfile.TemporaryDirectory() as folder:
        lay_out(Path(folder))
        for outputs in options.outputs:
            compare(f"{outputs} outputs", contenders(options, outputs, Path(folder)), options.repeats)


if __name__ == "__main__":
    main()
