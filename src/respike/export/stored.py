"""From a stored run back to its trained network."""

import importlib
import importlib.util
from pathlib import Path

from respike.data import Source
from respike.errors import InputError
from respike.execution.runs import Run
from respike.export import Trained
from respike.store import RESULTS, StoredRun
from respike.system.console import notice


def find(word: str) -> StoredRun:
    """The run with this id under `results/`, or in this folder."""
    path = Path(word).expanduser().absolute()
    folder = path.parent if path.is_file() else path
    if folder.parent.name == "runs" and (run := StoredRun(folder.name, results=folder.parents[1])).finished:
        return run
    if not (run := StoredRun(word)).finished:
        raise InputError(f"{word} is neither the id of a finished run in {RESULTS / 'runs'} nor the folder of one")
    return run


def trained(stored: StoredRun, number: int = 1) -> Trained:
    """For the protocol `package.name`, the function `name` of `package.trained` gives the networks of a run."""
    run = Run(stored.config | {"preset": None})
    package, dot, name = run.config["protocol"].rpartition(".")
    module = f"{package}{dot}trained"
    rebuild = importlib.util.find_spec(module) and getattr(importlib.import_module(module), name, None)
    if not rebuild:
        raise InputError(f"run {stored.id} has no network to export, as there is no function {module}:{name}")
    run.sources = [Source(**source) for source in stored.result["provenance"]["data"]]
    if run.id != stored.result["provenance"]["id"]:
        notice(f"The code has changed since run {stored.id}. Its weights go into the equations as they are now.")
    networks = rebuild(run.settings, stored.arrays)
    if not 1 <= number <= len(networks):
        raise InputError(f"--network must be from 1 to {len(networks)} for run {stored.id}, not {number}")
    return networks[number - 1]
