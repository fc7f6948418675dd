"""Finished runs on disk: `results/runs/<id>/result.json` and `arrays.npz`."""

import json
import math
import tempfile
import zipfile
import zlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from respike.errors import InputError
from respike.outcome import Basis
from respike.system.console import notice
from respike.system.files import atomic, write_text

FORMAT = 1
RESULTS = Path("results")

_PARTS = ("config", "metrics", "timing", "provenance")
# What reading a file raises when it is missing, cut short or overwritten.
_DAMAGE = (
    FileNotFoundError,
    EOFError,
    ValueError,
    KeyError,
    TypeError,
    NotImplementedError,
    zipfile.BadZipFile,
    zlib.error,
)


@dataclass(frozen=True)
class StoredRun:
    """A run in the store: its config, metrics and arrays, which are read when they are first used.

    Parameters
    ----------
    id
        The name of its folder, as in the column ``run`` of a table.
    point
        Its series and swept values, when it is part of a figure.
    results
        The folder that holds ``runs/``.
    """

    id: str
    point: dict[str, Any] = field(default_factory=dict)
    results: Path = RESULTS

    @property
    def folder(self) -> Path:
        """Where its files lie."""
        return self.results / "runs" / self.id

    @property
    def finished(self) -> bool:
        """Whether both of its files are there, and neither is cut short."""
        return self._opens(checksums=False)

    def is_whole(self) -> bool:
        """Like `finished`, but it also reads the arrays and compares their checksums."""
        return self._opens(checksums=True)

    @cached_property
    def result(self) -> dict[str, Any]:
        """All of ``result.json``: ``format``, ``config``, ``metrics``, ``timing`` and ``provenance``."""
        if (result := self._read_result()) is None:
            raise self._unreadable("result.json")
        return result

    @property
    def config(self) -> dict[str, Any]:
        """The resolved config, with quantities as text."""
        return self.result["config"]

    @property
    def metrics(self) -> dict[str, Any]:
        """What the protocol measured, such as ``recognition_rate``."""
        return self.result["metrics"]

    @property
    def warnings(self) -> list[str]:
        """The protocol's doubts about this result."""
        return texts if isinstance(texts := self.metrics.get("warnings"), list) else []

    @property
    def basis(self) -> Basis:
        """What the result rests on: ``paper``, or something weaker such as ``synthetic``."""
        return self.result["provenance"]["basis"]

    @cached_property
    def arrays(self) -> dict[str, np.ndarray]:
        """What the protocol recorded, such as ``conductance``."""
        try:
            with np.load(self.folder / "arrays.npz", allow_pickle=False) as arrays:
                return dict(arrays)
        except _DAMAGE:
            raise self._unreadable("arrays.npz") from None

    def set_aside_if_damaged(self) -> None:
        """Move the files of a damaged run to `damaged/`, so that it can be made again and nothing is lost."""
        if not (self.folder / "result.json").exists():  # it is written last, so the run is only unfinished
            return
        with self.lock():
            if self.is_whole() or not (self.folder / "result.json").exists():  # another job has seen to it
                return
            (place := self.results / "damaged").mkdir(exist_ok=True)
            self.folder.replace(aside := tempfile.mkdtemp(prefix=f"{self.id}-", dir=place))
            notice(f"Run {self.id} is damaged, and is made again. Its files are now in {place / Path(aside).name}.")

    def _read_result(self) -> dict[str, Any] | None:
        path = self.folder / "result.json"
        try:
            result = json.loads(path.read_text(encoding="utf-8"))
            version = result["format"]
        except _DAMAGE:
            return None
        if version != FORMAT:
            raise InputError(f"{path} has format {version}, and this release reads format {FORMAT}; upgrade respike")
        return result if all(isinstance(result.get(part), dict) for part in _PARTS) else None

    def _opens(self, checksums: bool) -> bool:
        if self._read_result() is None:
            return False
        try:
            with zipfile.ZipFile(self.folder / "arrays.npz") as arrays:
                return not (checksums and arrays.testzip())
        except _DAMAGE:
            return False

    def _unreadable(self, name: str) -> InputError:
        if not (self.folder / "result.json").exists():
            return InputError(f"there is no finished run {self.id} in {self.folder.parent}")
        return InputError(f"{self.folder / name} is damaged; the command that made this run will make it again")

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
