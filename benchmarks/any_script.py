"""Run Brian2 scripts, unchanged, on stock standalone and on the crossbar device. Compare their ends, and their times.

    python benchmarks/any_script.py [--turns N] SCRIPT [ARGUMENT ...]
    python benchmarks/any_script.py --steps 2000 --exact --record examples.jsonl FOLDER

A script is followed until it first needs a result, or ends. All its runs up to there become one program, and every
variable at the end of that program is compared. Of a pool of processes, the first job is followed. The script gets a
fixed seed, works in a scratch folder and shows no plot. The exit status is 1 if a script that works on stock standalone
fails or differs on the crossbar device.
"""

import argparse
import contextlib
import json
import multiprocessing
import os
import random
import re
import resource
import runpy
import signal
import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import brian2
import numpy as np

import respike.engines.crossbar  # noqa: F401
from respike.engines.releases import has_step
from respike.system import machine

STOCK, OURS = "cpp_standalone", "crossbar"
# With these, the compiler rounds each operation as it is written, so the stock side can do without optimisation.
EXACT_FLAGS = ["-ffp-contract=off", "-fno-builtin-pow"]
OPTIMISATION = {STOCK: ["-O0"], OURS: ["-O3", "-march=native"]}
ROUNDING = 1e-9, 1e-4  # of a variable's largest value, in double and in single precision
IDENTICAL, ROUNDED, DIFFERS, FAILS = "identical", "only rounding differs", "differs", "fails"
UNFIT = "not run by stock"


@dataclass(frozen=True)
class End:
    """Of a script's first program."""

    arrays: dict[str, np.ndarray]
    seconds: dict[str, float]


class ScriptFailed(Exception):
    pass


class Finished(BaseException):
    """Passes through a script's own handlers."""


class SerialPool(contextlib.AbstractContextManager["SerialPool"]):
    """Stands in for `multiprocessing.Pool`, so that a script's first job runs in the process that follows it."""

    def __init__(self, *arguments: Any, **options: Any) -> None: ...

    def __exit__(self, *exception: object) -> None: ...

    def map(self, job: Callable[[Any], Any], values: Iterable[Any], chunksize: int | None = None) -> list[Any]:
        return [job(value) for value in values]

    imap = imap_unordered = map

    def starmap(self, job: Callable[..., Any], values: Iterable[Any], chunksize: int | None = None) -> list[Any]:
        return [job(*value) for value in values]


def prepare(device: Any, steps: int | None) -> None:
    """Make the device shorten each run, build when a result is needed, and end the script after that."""
    network_run, get_value, build, run, seed = (
        getattr(device, name) for name in ("network_run", "get_value", "build", "run", "seed")
    )
    parts: list[Any] = []  # The device refers to them weakly, and the script may drop them before the build.

    def shortened(network: Any, duration: Any, *arguments: Any, level: int = 0, **options: Any) -> None:
        parts.extend(network.sorted_objects)
        clocks = [part.clock for part in network.sorted_objects if has_step(part.clock)]
        if steps and clocks:
            duration = min(duration, steps * min(clock.dt for clock in clocks))
        network_run(network, duration, *arguments, level=level + 1, **options)

    def on_demand(*arguments: Any, **options: Any) -> Any:
        try:
            return get_value(*arguments, **options)
        except NotImplementedError:
            # Brian2 itself asks for values that it can do without.
            if device.networks and not is_in_a_run():
                in_scratch()
            raise

    def is_in_a_run() -> bool:
        frame: Any = sys._getframe()
        while frame and frame.f_code is not shortened.__code__:
            frame = frame.f_back
        return frame is not None

    def in_scratch(directory: object = None, *arguments: Any, **options: Any) -> None:
        build(str(Path("project").absolute()), *arguments, **options | {"direct_call": False})

    def last(*arguments: Any, **options: Any) -> None:
        run(*arguments, **options)
        raise Finished

    device.network_run, device.get_value, device.build, device.run = shortened, on_demand, in_scratch, last
    device.network_get_profiling_info = lambda network: in_scratch()
    device.seed = lambda value=None: seed(1 if value is None else value)
    brian2.all_devices[STOCK] = brian2.all_devices[OURS] = device
    brian2.set_device(device, build_on_run=False)


def follow(name: str, script: Path, options: argparse.Namespace, folder: Path) -> None:
    """In a process of its own. It leaves `end.npz` and `seconds.json` in the folder, and its messages in `log`."""
    os.setsid()
    with contextlib.suppress(ValueError):  # a Mac has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (int(options.memory * 1e9),) * 2)
    log = os.open(folder / "log", os.O_WRONLY | os.O_CREAT)
    os.dup2(log, 1)
    os.dup2(log, 2)
    (work := folder / "work").mkdir()
    for neighbour in script.parent.iterdir():
        if neighbour.name != "project":
            (work / neighbour.name).symlink_to(neighbour)
    os.chdir(work)
    sys.argv, sys.path[0] = [str(script), *options.arguments], str(script.parent)

    brian2.prefs.devices.cpp_standalone.extra_make_args_unix = [f"-j{machine.cores()}"]  # Brian2 sets no limit
    if options.exact:
        language = [flag for flag in brian2.prefs.codegen.cpp.extra_compile_args_gcc if flag.startswith("-std=")]
        brian2.prefs.codegen.cpp.extra_compile_args = [*OPTIMISATION[name], *EXACT_FLAGS, "-w", *language]
    prepare(device := brian2.all_devices[name], options.steps)
    multiprocessing.Pool = SerialPool  # type: ignore[assignment]
    os.environ["JOBLIB_MULTIPROCESSING"] = "0"
    brian2.seed(1)
    random.seed(1)
    np.random.seed(1)
    generator = np.random.default_rng
    np.random.default_rng = lambda seed=1: generator(seed)
    with contextlib.suppress(Finished):
        runpy.run_path(str(script), run_name="__main__")
        if not device.networks:
            return
        device.build()

    arrays: dict[str, Any] = {
        array: np.fromfile(Path(device.results_dir, device.get_array_filename(variable)), variable.dtype)
        for variable, array in device.arrays.items()
        if not (variable.name.startswith("_") and variable.name.endswith("space"))  # the scratch list of events
    }
    np.savez(folder / "end.npz", **arrays)
    seconds = {"loop": device._last_run_time, "compiler": device.timers["compile"]["make"]}
    (folder / "seconds.json").write_text(json.dumps(seconds))


def end_of(name: str, script: Path, options: argparse.Namespace) -> End:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        process = multiprocessing.Process(target=follow, args=(name, script, options, folder))
        process.start()
        assert process.pid
        try:
            process.join(options.minutes * 60)
            if process.is_alive():
                raise ScriptFailed(f"it takes more than {options.minutes:g} minutes")
        finally:
            with contextlib.suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)  # with its compiler and its program
            process.join()
        if not (folder / "seconds.json").exists():
            log = (folder / "log").read_text(errors="replace")
            of_compiler, of_python = (
                re.findall(r".*error: .*", log),
                re.findall(r"(?m)^[\w.]+(?:Error|Exception)\b.*", log),
            )
            raise ScriptFailed([*of_compiler, *reversed(of_python), "it ends without a run on a standalone device"][0])
        return End(dict(np.load(folder / "end.npz")), json.loads((folder / "seconds.json").read_text()))


def compare(stock: End, ours: End) -> tuple[str, str]:
    """The verdict, and the variables behind it. Spikes are whole numbers, so they must be the same."""
    differing = sorted(stock.arrays.keys() ^ ours.arrays.keys())
    rounded: list[str] = []
    for name in sorted(stock.arrays.keys() & ours.arrays.keys()):
        expected, found = stock.arrays[name], ours.arrays[name]
        if np.array_equal(expected, found, equal_nan=True):
            continue
        is_close = expected.dtype.kind == "f" and expected.shape == found.shape
        if is_close:
            tolerance = ROUNDING[expected.dtype == np.float32] * np.abs(expected[np.isfinite(expected)]).max(initial=0)
            is_close = np.allclose(found, expected, rtol=0, atol=tolerance, equal_nan=True)
        (rounded if is_close else differing).append(name)
    names = [name.removeprefix("_array_") for name in differing or rounded]
    verdict = DIFFERS if differing else ROUNDED if rounded else IDENTICAL
    return verdict, ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def judge(script: Path, options: argparse.Namespace) -> dict[str, Any]:
    ends: dict[str, list[End]] = {STOCK: [], OURS: []}
    for name in [STOCK, OURS] * options.turns:
        try:
            ends[name].append(end_of(name, script, options))
        except ScriptFailed as failure:
            return {"verdict": UNFIT if name == STOCK else FAILS, "detail": str(failure), "seconds": {}}
    verdict, detail = compare(ends[STOCK][0], ends[OURS][0])
    seconds = {
        part: [statistics.median(end.seconds[part] for end in ends[name]) for name in (STOCK, OURS)]
        for part in ("loop", "compiler")
    }
    return {"verdict": verdict, "detail": detail, "seconds": seconds}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--turns", type=int, help="the median counts (default: 3 for a script, and 1 for a folder)")
    parser.add_argument("--steps", type=int, help="shorten each run to this many steps")
    parser.add_argument("--exact", action="store_true", help="forbid the compiler to change the rounding; no times")
    parser.add_argument("--record", type=Path, help="add each verdict to this file, and skip the scripts that it has")
    parser.add_argument("--minutes", type=float, default=30, help="the limit for one script on one device")
    parser.add_argument("--memory", type=float, default=4, help="the same in GB")
    parser.add_argument("path", type=Path, help="a script, or a folder that is searched for them")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for the script; give paths in full")
    options = parser.parse_args()
    if options.turns is None:
        options.turns = 3 if options.path.is_file() and not options.exact else 1
    if min(options.turns, options.minutes, options.memory, 1 if options.steps is None else options.steps) <= 0:
        parser.error("--turns, --steps, --minutes and --memory must be above 0")
    if not options.path.is_file() and not any(options.path.rglob("*.py")):
        parser.error(f"{options.path} is no script, and no folder with one")
    return options


def main() -> None:
    options = arguments()
    path = options.path.resolve()
    scripts = [path] if path.is_file() else sorted(path.rglob("*.py"))
    lines = options.record.read_text().splitlines() if options.record and options.record.exists() else []
    results = dict(map(json.loads, lines))
    os.environ["MPLBACKEND"] = "agg"
    multiprocessing.set_start_method("forkserver")
    multiprocessing.set_forkserver_preload(["brian2", "respike.engines.crossbar"])
    for script in scripts:
        if str(script) not in results:
            results[str(script)] = judge(script, options)
            if options.record:
                with options.record.open("a") as file:
                    print(json.dumps([str(script), results[str(script)]]), file=file)
        verdict, detail, seconds = results[str(script)].values()
        print(f"{script.relative_to(path.parent)}: {verdict}{f' ({detail})' if detail else ''}", flush=True)
        for part, (stock, ours) in () if options.exact else seconds.items():
            print(f"  {part}: {stock:.3g} s on {STOCK}, {ours:.3g} s on {OURS}, ratio {stock / max(ours, 1e-9):.1f}")
    counts = Counter(results[str(script)]["verdict"] for script in scripts)
    print(f"Brian2 {brian2.__version__}: {', '.join(f'{count} {verdict}' for verdict, count in counts.items())}")
    sys.exit(bool(counts[DIFFERS] or counts[FAILS] or counts[UNFIT] == len(scripts)))


if __name__ == "__main__":
    main()
