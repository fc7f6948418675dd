"""A run: one resolved config, checked, named by a hash, and computed unless the store has it."""

import copy
import dataclasses
import hashlib
import importlib
import json
import time
from contextlib import ExitStack
from datetime import UTC, datetime
from functools import cached_property
from types import ModuleType
from typing import Any

from respike.configuration.validation import validate
from respike.data import Source
from respike.errors import InputError
from respike.execution import checkpoint, estimate, typos
from respike.outcome import Outcome, weakest
from respike.scheduler import core_slots
from respike.store import StoredRun
from respike.system import machine
from respike.system.fingerprint import fingerprint

# Every config has these keys. They are dropped for a protocol that has no use for them, and so cannot rerun it.
_COMMON = ("seed", "engine")
# Keys that only some engines have. Unless they are set, they leave the id of a run alone.
_ENGINE_OPTIONS = ("generate_only", "cpu")


class Run:
    """`config["protocol"]` names a module with a dataclass `Settings` and a function `run(settings) -> Outcome`."""

    def __init__(self, config: dict[str, Any]) -> None:
        self._may_download_much = config["preset"] in ("paper", "laptop")
        protocol = _imported(config["protocol"])
        if not dataclasses.is_dataclass(getattr(protocol, "Settings", None)) or not hasattr(protocol, "run"):
            raise InputError(f"protocol {config['protocol']} must define a dataclass Settings and a function run")
        taken = {field.name for field in dataclasses.fields(protocol.Settings)}
        dropped = {"protocol", "preset", *(key for key in _COMMON if key not in taken)}
        values = {key: value for key, value in config.items() if key not in dropped}
        self.config = {"protocol": config["protocol"], **values}
        self.settings = validate(protocol.Settings, values)
        estimate.check(protocol, self.settings)

    @property
    def protocol(self) -> ModuleType:
        """Looked up each time, since a module cannot be sent to another process."""
        return importlib.import_module(self.config["protocol"])

    @cached_property
    def sources(self) -> list[Source]:
        """Where its data come from. Finding out may download them."""
        parts = vars(self.settings).values()
        return [part.locate(self._may_download_much) for part in parts if hasattr(part, "locate")]

    @cached_property
    def id(self) -> str:
        protocol = self.config["protocol"]
        # Data count by their content, so moving them reruns nothing.
        settings = dataclasses.asdict(self.settings)
        settings.get("data", {}).pop("path", None)
        for option in _ENGINE_OPTIONS:
            if settings.get("engine", {}).get(option) is False:
                del settings["engine"][option]
        identity = [protocol, fingerprint(protocol), settings, *self._checksums()]
        return hashlib.sha256(json.dumps(identity, sort_keys=True, default=float).encode()).hexdigest()[:16]

    def compute(self, *others: "Run") -> None:
        """Compute this run, together with any others of its run group, and store the results."""
        with core_slots.slot(), ExitStack() as locks:
            for run in sorted([self, *others], key=lambda run: run.id):  # in one order, so that no two jobs deadlock
                locks.enter_context(core_slots.holding(StoredRun(run.id).lock()))
            missing = [run for run in (self, *others) if not StoredRun(run.id).finished]
            if not missing:
                return
            with checkpoint.kept_in(StoredRun(missing[0].id).folder), typos.explained(self.config["protocol"]):
                start, settings = time.perf_counter(), [run.settings for run in missing]
                outcomes = self.protocol.run_together(settings) if settings[1:] else [self.protocol.run(*settings)]
                seconds = (time.perf_counter() - start) / len(missing)
                missing[0]._check_unchanged()
                for run, outcome in zip(missing, outcomes, strict=True):
                    StoredRun(run.id).save(run._result(outcome, seconds), outcome.arrays)

    def _check_unchanged(self) -> None:
        """The id names the data and the code as they were when the run was planned, which may be long ago."""
        now = copy.copy(self)
        del now.id, now.sources
        if now.id != self.id:
            changed = [source.name for source in self.sources if source.checksum not in now._checksums()]
            what = f"the data {', '.join(changed)}" if changed else "the code"
            raise InputError(f"{what} changed after the run was planned, so nothing was stored; repeat the command")

    def _checksums(self) -> list[str]:
        return [source.checksum for source in self.sources]

    def _result(self, outcome: Outcome, seconds: float) -> dict[str, Any]:
        return {
            "config": self.config,
            "metrics": outcome.metrics,
            "timing": {**outcome.timing, "total_seconds": seconds},
            "provenance": {
                "id": self.id,
                "basis": weakest([outcome.basis, *(source.basis for source in self.sources)]),
                "data": [dataclasses.asdict(source) for source in self.sources],
                "engine": self.config.get("engine", {}).get("name"),
                "commit": machine.commit(),
                "versions": machine.versions(),
                "cpu": machine.cpu(),
                "finished": datetime.now(UTC).isoformat(timespec="seconds"),
            },
        }


def _imported(protocol: str) -> ModuleType:
    try:
        with typos.explained(protocol):
            return importlib.import_module(protocol)
    except ModuleNotFoundError as error:
        raise InputError(f"protocol {protocol} cannot be imported: {error}") from None
