"""The data sets of Tonic (Lenz et al. 2021, doi:10.5281/zenodo.5079802), by the name of their class."""

import inspect
import sys
from collections.abc import Sized
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from respike.data import folders, sources
from respike.data.events import event_columns
from respike.data.events.recording import Collection, Recording
from respike.errors import InputError, nearest


def splits(name: str, parent: Path, may_download: bool) -> list[Any]:
    """Tonic's objects for the training split and, if the set has one, the test split."""
    try:
        import tonic
    except ImportError:
        raise InputError(f"data.tonic={name} needs Tonic; run: pip install tonic") from None
    if name not in tonic.datasets.__all__:
        raise InputError(
            f"data.tonic: Tonic has no set '{name}'; did you mean '{nearest(name, tonic.datasets.__all__)}'?"
        )
    kind = getattr(tonic.datasets, name)
    parameters = inspect.signature(kind).parameters
    if needed := [key for key, value in parameters.items() if key != "save_to" and value.default is value.empty]:
        raise InputError(f"data.tonic: {name} is no set of labelled recordings: it asks for a '{needed[0]}'")

    def refuse(*_: object, **__: object) -> None:
        advice = (
            f"run: respike data fetch tonic:{name}"
            if sources.allowed("publisher")
            else "RESPIKE_SOURCES forbids a download"
        )
        raise InputError(f"{parent / name}: Tonic's {name} is missing or not unpacked; {advice}")

    if not (may_download and sources.allowed("publisher")):
        kind = type(name, (kind,), {"download": refuse})  # Tonic names its folder after the class
    choices = [{"train": True}, {"train": False}] if "train" in parameters else [{}]
    try:
        with redirect_stdout(sys.stderr):  # standard output carries results
            return [kind(save_to=str(parent), **choice) for choice in choices]
    except (OSError, RuntimeError) as error:
        raise InputError(f"{parent / name}: Tonic could not get {name}: {' '.join(str(error).split())}") from None


def collection(name: str, parent: Path, test_share: float) -> Collection:
    sets = splits(name, parent, may_download=False)

    def sample(split: int, index: int) -> tuple[Any, Any]:
        try:
            events, target, *_ = sets[split][index]
        except (OSError, ValueError, RuntimeError, KeyError) as error:
            raise InputError(f"{place(split, index)}: Tonic cannot read it: {' '.join(str(error).split())}") from None
        return events, target

    def place(split: int, index: int) -> str:
        files = sets[split].data
        known = len(files) == len(sets[split]) and isinstance(files[index], str | Path)
        return str(files[index]) if known else f"{parent / name}, {('training', 'test')[split]} sample {index}"

    def label(split: int, index: int) -> str:
        targets = sets[split].targets
        listed = isinstance(targets, Sized) and len(targets) == len(sets[split])
        target = sets[split].targets[index] if listed else sample(split, index)[1]
        if not np.isscalar(target):
            raise InputError(f"data.tonic: {name} does not give one class for each recording")
        return target.decode() if isinstance(target, bytes) else str(target)

    def read(key: str) -> Recording:
        split, index = map(int, key.split())
        return event_columns.from_array(place(split, index), np.asarray(sample(split, index)[0]), event_columns.Hints())

    train, *test = ([(f"{split} {n}", label(split, n)) for n in range(len(each))] for split, each in enumerate(sets))
    samples = folders.arranged(parent / name, train, test[0] if test else [], test_share)
    size = getattr(sets[0], "sensor_size", None)
    return Collection.of(samples, read, (size[0], size[1]) if size else None)
