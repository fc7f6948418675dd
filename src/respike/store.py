"""Finished runs on disk: `results/runs/<id>/result.json` and `arrays.npz`."""

import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from respike.errors import InputError
from respike.outcome import Basis
from respike.system.files import atomic, write_text

FORMAT = 1
RESULTS = Path("results")


@dataclass(frozen=True)
class StoredRun:
    id: str
    point: dict[str, Any] = field(default_factory=dict)  # its series and swept values, when it is part of a figure
    results: Path = RESULTS

    @property
    def folder(self) -> Path:
        return self.results / "runs" / self.id

    @property
    def finished(self) -> bool:
        """`result.json` is written last and in one step, so its presence vouches for the rest."""
        return (self.folder / "result.json").exists() and (self.folder / "arrays.npz").exists()

    @cached_property
    def result(self) -> dict[str, Any]:
        path = self.folder / "result.json"
        try:
            result = json.loads(path.read_text(encoding="utf-8"))
            version = result["format"]
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged; delete its folder to run it again") from None
        if version != FORMAT:
            raise InputError(f"{path} has format {version}, and this release reads format {FORMAT}; upgrade respike")
        return result

    @property
    def config(self) -> dict[str, Any]:
        return self.result["config"]

    @property
    def metrics(self) -> dict[str, Any]:
        return self.result["metrics"]

    @property
    def basis(self) -> Basis:
        return self.result["provenance"]["basis"]

    @cached_property
    def arrays(self) -> dict[str, np.ndarray]:
        with np.load(self.folder / "arrays.npz", allow_pickle=False) as arrays:
            return dict(arrays)

    def lock(self) -> FileLock:
        """Held while the run is computed, so that jobs which share it compute it once."""
        self.folder.parent.joinpath(".locks").mkdir(parents=True, exist_ok=True)
        return FileLock(self.folder.parent / ".locks" / self.id)

    def save(self, result: dict[str, Any], arrays: dict[str, np.ndarray]) -> None:
        for left_by_a_kill in self.folder.glob(".partial-*"):
            left_by_a_kill.unlink()
        with atomic(self.folder / "arrays.npz") as scratch:
            np.savez_compressed(scratch, allow_pickle=False, **arrays)
        write_text(self.folder / "result.json", to_json({"format": FORMAT, **result}))


def to_json(value: Any, indent: int | None = 2) -> str:
    """Strict JSON: NumPy's types become plain ones, and what is not a finite number becomes null."""
    return json.dumps(_plain(value), indent=indent, allow_nan=False) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = np.asarray(value).tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
