"""A run: one resolved config, checked, named by a hash, and computed unless the store has it."""

import dataclasses
import hashlib
import importlib
import json
import os
import signal
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from datetime import UTC, datetime
from functools import cached_property
from multiprocessing import active_children, parent_process
from typing import Any

from respike import machine
from respike.console import console, progress
from respike.data import Source
from respike.errors import InputError
from respike.fingerprint import fingerprint
from respike.outcome import Outcome, weakest
from respike.settings import validate
from respike.store import StoredRun

# Every config has these keys. They are dropped for a protocol that has no use for them, and so cannot rerun it.
_COMMON = ("seed", "engine")


class Run:
    """`config["protocol"]` names a module with a dataclass `Settings` and a function `run(settings) -> Outcome`."""

    def __init__(self, config: dict[str, Any]) -> None:
        self._requested = config
        try:
            self._protocol = importlib.import_module(config["protocol"])
        except ModuleNotFoundError as error:
            raise InputError(f"protocol {config['protocol']} cannot be imported: {error}") from None
        taken = {field.name for field in dataclasses.fields(self._protocol.Settings)}
        dropped = {"protocol", "preset", *(key for key in _COMMON if key not in taken)}
        values = {key: value for key, value in config.items() if key not in dropped}
        self.config = {"protocol": config["protocol"], **values}
        self.settings = validate(self._protocol.Settings, values)

    def __reduce__(self) -> tuple[type["Run"], tuple[dict[str, Any]]]:
        return Run, (self._requested,)

    @cached_property
    def sources(self) -> list[Source]:
        """Where its data come from. Finding out may download them."""
        parts = vars(self.settings).values()
        return [part.locate(self._requested["preset"] == "paper") for part in parts if hasattr(part, "locate")]

    @cached_property
    def id(self) -> str:
        protocol = self.config["protocol"]
        identity = [protocol, fingerprint(protocol), dataclasses.asdict(self.settings)]
        identity += [source.checksum for source in self.sources]
        return hashlib.sha256(json.dumps(identity, sort_keys=True, default=float).encode()).hexdigest()[:16]

    def compute(self, stored: StoredRun) -> None:
        with stored.lock():
            if stored.finished:
                return
            start = time.perf_counter()
            outcome: Outcome = self._protocol.run(self.settings)
            result = {
                "config": self.config,
                "metrics": outcome.metrics,
                "timing": {**outcome.timing, "total_seconds": time.perf_counter() - start},
                "provenance": {
                    "id": stored.id,
                    "basis": weakest([outcome.basis, *(source.basis for source in self.sources)]),
                    "data": [dataclasses.asdict(source) for source in self.sources],
                    "engine": self.config.get("engine", {}).get("name"),
                    "commit": machine.commit(),
                    "versions": machine.versions(),
                    "cpu": machine.cpu(),
                    "finished": datetime.now(UTC).isoformat(timespec="seconds"),
                },
            }
            stored.save(result, outcome.arrays)


def complete(runs: Sequence[Run], cores: int, title: str) -> None:
    """Compute the runs that the store lacks, on up to `cores` processes."""
    missing = {run.id: run for run in runs if not StoredRun(run.id).finished}
    if len(missing) <= 1:
        for run in missing.values():
            run.compute(StoredRun(run.id))
        return
    with ProcessPoolExecutor(min(cores, len(missing)), initializer=_start_worker) as pool:
        try:
            futures = [pool.submit(run.compute, StoredRun(run.id)) for run in missing.values()]
            with progress(f"{title}, {len(missing)} runs") as report:
                for done, future in enumerate(as_completed(futures), start=1):
                    future.result()
                    report(done / len(futures))
        except BrokenProcessPool:
            raise InputError("a run was killed, perhaps for lack of memory; the same command resumes") from None
        except BaseException:
            for worker in active_children():
                worker.terminate()
            raise


def _start_worker() -> None:
    """A worker is silent, leaves Ctrl-C to its parent, and does not outlive it."""
    console.quiet = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
