"""Labelled sounds: N-TIDIGITS18, the Free Spoken Digit Dataset, the user's WAV files, or generated sweeps."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Le
from brian2 import Quantity, hertz

from respike.data import Basis, Source, folders, sources
from respike.data.audio import chirps, fsdd, ntidigits, wav
from respike.data.audio.sounds import SPIKE, Sounds
from respike.errors import InputError
from respike.system.cache import Entry, Facts, cached, digest
from respike.system.console import notice, progress
from respike.system.files import data_folder

_GENERATED = "generated-sweeps"
_PUBLISHED = {"ntidigits": ntidigits, "fsdd": fsdd}  # each stands in for the one before it
_MOST_BYTES = 4 << 30


@dataclass(frozen=True, eq=False)
class AudioSplit:
    """Sound `i` is `values[offsets[i] : offsets[i + 1]]`. Labels index the set's classes."""

    values: np.ndarray
    offsets: np.ndarray
    labels: np.ndarray

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: int) -> np.ndarray:
        first, last = self.offsets[range(len(self))[index] :][:2]
        return self.values[first:last]

    def __iter__(self) -> Iterator[np.ndarray]:
        return (self[index] for index in range(len(self)))


@dataclass(frozen=True, eq=False)
class AudioSet:
    """Waveforms of `rate` values a second or, if there are `channels`, spikes with the fields `t` and `channel`."""

    train: AudioSplit
    test: AudioSplit
    classes: tuple[str, ...]
    rate: int
    channels: int | None
    checksum: str


@dataclass(frozen=True)
class Audio:
    """The keys of a data config of the kind `audio`."""

    name: str
    kind: Literal["audio"] = "audio"
    path: str | None = None
    rate: Annotated[Quantity, hertz, Ge(1000 * hertz), Le(96_000 * hertz)] = field(default_factory=lambda: 8000 * hertz)
    test_share: Annotated[float, Gt(0), Le(0.9)] = 0.2

    def locate(self, large_downloads: bool = False) -> Source:
        """Find the set, or download it, or say what stands in for it."""
        entry, shortfalls = self._find(large_downloads)
        if shortfalls:
            notice(
                f"{' '.join(shortfalls)} Results rest on: {entry.facts['origin']}, and are marked "
                f"{entry.facts['basis']}. To get the set: respike data fetch {self.name}"
            )
        return Source(self.name, entry.facts["origin"], entry.facts["basis"], entry.facts["checksum"])

    def load(self) -> AudioSet:
        entry, _ = self._find(large_downloads=False)
        facts = entry.facts

        def split(name: str) -> AudioSplit:
            file, dtype = entry.folder / name, SPIKE if facts["channels"] else np.dtype(np.float32)
            values = np.asarray(np.memmap(file, dtype, mode="r")) if file.stat().st_size else np.empty(0, dtype)
            return AudioSplit(values, entry.array(f"{name}_offsets"), entry.array(f"{name}_labels"))

        classes = tuple(facts["classes"])
        return AudioSet(split("train"), split("test"), classes, self._rate, facts["channels"], facts["checksum"])

    def preview(self) -> tuple[Basis, str]:
        """The basis and the place that `locate` would arrive at, without downloading or decoding a sound."""
        place = self._given()
        for name in [] if place else self._candidates:
            module = _PUBLISHED[name]
            if place := module.PUBLISHED.on_disk():
                break
            if module.PUBLISHED.open_routes(large_downloads=False):
                return "paper" if module is ntidigits else "stand-in", f"{module.CREDIT}, downloaded on first use"
        with self._opened(_listing(place)) if place else nullcontext(chirps.generated(self._rate)) as sounds:
            return sounds.basis, sounds.origin + (f", in {place}" if place else "")

    def fetch(self) -> None:
        """Download the real set, or raise the reason why not."""
        if self.name in _PUBLISHED and self.path is None:
            folder, credit = _PUBLISHED[self.name].PUBLISHED.fetch(), _PUBLISHED[self.name].CREDIT
            if not self.preview()[1].startswith(credit):
                raise InputError(f"{folder}: does not hold all of {credit}; move it away and fetch again")

    @property
    def _rate(self) -> int:
        return round(float(self.rate))

    @property
    def _candidates(self) -> list[str]:
        names = list(_PUBLISHED)
        return names[names.index(self.name) :] if self.name in names else []

    def _given(self) -> Path | None:
        """The user's own sounds."""
        if self.path is not None:
            return folders.given(self.path)
        if self.name in (*_PUBLISHED, _GENERATED):
            return None
        if folder := sources.local(self.name):
            return folder
        raise InputError(f"{data_folder() / self.name}: no sounds here; put them there, or set data.path")

    def _find(self, large_downloads: bool) -> tuple[Entry, list[str]]:
        """The best set that can be had, and why each better one cannot."""
        place, shortfalls = self._given(), []
        for name in [] if place else self._candidates:
            try:
                place = _PUBLISHED[name].PUBLISHED.obtain(large_downloads)
                break
            except sources.Unavailable as reason:
                shortfalls.append(f"The set {name} is not available ({reason}).")
        if place is None:
            stamp = str(chirps.SIZES)
            return self._stored(_GENERATED, stamp, lambda: nullcontext(chirps.generated(self._rate))), shortfalls
        files = _listing(place)
        return self._stored(place, files.stamp, lambda: self._opened(files)), shortfalls

    @contextmanager
    def _opened(self, files: folders.Listing) -> Iterator[Sounds]:
        folder, recordings = files.folder, [name for name in files.names if name.lower().endswith(ntidigits.SUFFIXES)]
        names = folders.of_types(folder, files.names, wav.SUFFIXES)
        if names:
            yield self._waveforms(folder, names)
        elif len(recordings) == 1:
            with ntidigits.opened(folder / recordings[0], self.test_share) as sounds:
                yield sounds
        elif recordings:
            raise InputError(f"{folder}: holds {len(recordings)} HDF5 files; give one of them as data.path")
        else:
            others = f"; convert files such as '{files.names[0]}' to WAV" if files.names else ""
            raise InputError(f"{folder}: holds neither WAV files nor an HDF5 file of N-TIDIGITS18{others}")

    def _waveforms(self, folder: Path, names: list[str]) -> Sounds:
        if fsdd.is_named_like_it(names):
            samples = fsdd.samples(folder, names, self.test_share)
            title = fsdd.CREDIT if fsdd.is_complete(folder / name for name in names) else "WAV files named by digit"
        else:
            samples, title = folders.by_class(folder, names, self.test_share), "WAV files in class folders"

        def read(name: str) -> np.ndarray:
            return wav.read(folder / name, self._rate)

        return Sounds(samples.train, samples.test, samples.classes, read, title, "stand-in")

    def _stored(self, place: object, stamp: str, opened: Callable[[], AbstractContextManager[Sounds]]) -> Entry:
        def build(folder: Path) -> Facts:
            with opened() as sounds:
                checksums = [_write(folder, name, sounds, place) for name in ("train", "test")]
            facts = {"origin": sounds.origin, "basis": sounds.basis, "channels": sounds.channels}
            return facts | {"classes": sounds.classes, "checksum": digest(checksums, sounds.classes)}

        return cached((self.kind, place, self._rate, self.test_share), stamp, build)


def joined(sounds: Iterable[np.ndarray], labels: np.ndarray) -> AudioSplit:
    parts = list(sounds)
    return AudioSplit(np.concatenate(parts), np.cumsum([0, *map(len, parts)]), labels)


def _listing(place: Path) -> folders.Listing:
    if place.is_dir():
        return folders.listing(place)
    if not place.name.lower().endswith(ntidigits.SUFFIXES):
        raise InputError(f"{place}: is one file; give the folder that holds a folder of WAV files for each class")
    status = place.stat()
    return folders.Listing(place.parent, [place.name], repr((status.st_size, status.st_mtime_ns)))


def _write(folder: Path, split: str, sounds: Sounds, where: object) -> str:
    """Store a split one sound at a time, and return its checksum."""
    samples, offsets, checksum = getattr(sounds, split), [0], hashlib.sha256()
    with (folder / split).open("wb") as file, progress(f"Reading sounds ({split})") as advance:
        for key, _ in samples:
            sound = sounds.read(key)
            file.write(content := sound.tobytes())
            checksum.update(content)
            offsets.append(offsets[-1] + len(sound))
            if file.tell() > _MOST_BYTES:
                raise InputError(f"{where}: is above the limit of {_MOST_BYTES >> 30} GiB; use fewer sounds")
            advance(len(offsets) / (len(samples) + 1))
    labels = np.array([sounds.classes.index(label) for _, label in samples], np.int64)
    np.save(folder / f"{split}_offsets.npy", offsets)
    np.save(folder / f"{split}_labels.npy", labels)
    return digest(checksum.hexdigest(), np.array(offsets), labels)
