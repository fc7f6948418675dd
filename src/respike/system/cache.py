"""Sets that were read once, kept as plain arrays that every process maps into memory."""

import hashlib
import json
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from respike.scheduler import core_slots
from respike.system.files import cache_folder, write_text

_VERSION = 1  # raise it when a reader or a generator gives other samples than before

Facts = dict[str, Any]


@dataclass(frozen=True)
class Entry:
    folder: Path
    facts: Facts

    def array(self, name: str) -> np.ndarray:
        """Mapped copy-on-write: a caller that edits the array leaves the cache as it was."""
        return np.asarray(np.load(self.folder / f"{name}.npy", mmap_mode="c"))


def digest(*parts: object) -> str:
    """A checksum of arrays, by shape and content, and of anything else by its `repr`."""
    checksum = hashlib.sha256()
    for part in parts:
        checksum.update(repr(part.shape if isinstance(part, np.ndarray) else part).encode())
        if isinstance(part, np.ndarray):
            checksum.update(np.ascontiguousarray(part).ravel().view(np.uint8).data)
    return checksum.hexdigest()


def cached(key: object, stamp: str, build: Callable[[Path], Facts]) -> Entry:
    """The entry for `key`, built anew if `stamp` has changed. `build` fills a folder and returns facts about it.

    The facts are written last and record each file's size, so an entry that a kill or a full disk cut short is rebuilt.
    """
    slot = cache_folder() / "data" / digest(_VERSION, key)[:20]
    folder = slot / digest(stamp)[:20]
    if entry := _finished(folder):
        return entry
    slot.mkdir(parents=True, exist_ok=True)
    with core_slots.holding(FileLock(slot.with_suffix(".lock"))):
        if entry := _finished(folder):
            return entry
        shutil.rmtree(slot, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            facts = build(folder)
            sizes = {file.name: file.stat().st_size for file in folder.iterdir()}
            text = json.dumps({"facts": facts, "sizes": sizes})
            write_text(folder / "entry.json", text)
        except BaseException as error:
            shutil.rmtree(folder, ignore_errors=True)
            if isinstance(error, OSError) and error.errno and not error.filename:  # a failed write names no file
                error.filename = str(folder)
            raise
    return Entry(folder, json.loads(text)["facts"])


def _finished(folder: Path) -> Entry | None:
    try:
        stored = json.loads((folder / "entry.json").read_text(encoding="utf-8"))
        whole = all((folder / name).stat().st_size == size for name, size in stored["sizes"].items())
    except (OSError, ValueError):
        return None
    return Entry(folder, stored["facts"]) if whole else None
