"""Time a Brian2 script of your own, unchanged, on stock standalone and on the crossbar device.

    python benchmarks/any_script.py [--turns N] SCRIPT [ARGUMENT ...]

The script has to work in standalone mode, with one `run`. It runs in a scratch folder and shows no plot. Both devices
use its precision and its flags. They take turns, and the median counts.
"""

import argparse
import json
import os
import runpy
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

DEVICES = ("cpp_standalone", "crossbar")
CHOSEN = "RESPIKE_BENCHMARK_DEVICE"


def run_script(name: str, command: list[str]) -> None:
    import brian2

    import respike.engines.crossbar  # noqa: F401

    device = brian2.all_devices["cpp_standalone"] = brian2.all_devices[name]
    brian2.set_device(device)
    brian2.seed(1)
    sys.argv = command
    runpy.run_path(command[0], run_name="__main__")
    print(f"\n{json.dumps([device._last_run_time, device.timers['compile']['make']])}")


def measure(device: str, command: list[str]) -> list[float]:
    """The seconds of the simulation loop, and of the compiler."""
    with tempfile.TemporaryDirectory() as folder:
        call = [sys.executable, str(Path(__file__).resolve()), *command]
        environment = os.environ | {CHOSEN: device, "MPLBACKEND": "agg"}
        done = subprocess.run(call, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed on {device}:\n{done.stderr}")
    return json.loads(done.stdout.splitlines()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("script", type=Path)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="give paths in full")
    options = parser.parse_args()
    if options.turns < 1 or not options.script.is_file():
        parser.error("--turns must be at least 1, and SCRIPT a file")
    command = [str(options.script.resolve()), *options.arguments]
    turns = [[measure(device, command) for device in DEVICES] for _ in range(options.turns)]
    for place, part in enumerate(("loop", "compiler")):
        stock, ours = (statistics.median(turn[device][place] for turn in turns) for device in (0, 1))
        print(f"{part}: {stock:.3g} s on cpp_standalone, {ours:.3g} s on crossbar, ratio {stock / ours:.1f}")


if __name__ == "__main__":
    if CHOSEN in os.environ:
        run_script(os.environ[CHOSEN], sys.argv[1:])
    else:
        main()
