"""Labelled sounds: N-TIDIGITS18, the Free Spoken Digit Dataset, the user's WAV files, or generated sweeps."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Le
from brian2 import Quantity, hertz

from respike.data import Basis, Source, folders, formats, layouts, sources, summaries
from respike.data.audio import chirps, fsdd, ntidigits, storing, wav
from respike.data.audio.samples import AudioSet, AudioSplit
from respike.data.audio.sounds import SPIKE, Sounds, Tally
from respike.data.downloads import Unavailable
from respike.data.layouts import ClassesFrom
from respike.data.summaries import Found
from respike.errors import InputError
from respike.system.cache import Entry, Facts
from respike.system.console import notice
from respike.system.files import data_folder
from respike.system.fingerprint import fingerprint

_GENERATED = "generated-sweeps"
_PUBLISHED = {"ntidigits": ntidigits, "fsdd": fsdd}  # each stands in for the one before it


@dataclass(frozen=True)
class Audio:
    """A set of sounds and the rate at which a cochlea hears it: the keys of a data config of this kind.

    Parameters
    ----------
    name
        The set's name. Without `path`, it is looked for in the folder of this name under ``RESPIKE_DATA``.
    path
        Your own sounds: class folders of WAV files, or an HDF5 file laid out like N-TIDIGITS18. It never falls back.
    rate
        Waveforms are filtered and resampled to this Brian2 quantity of frequency, from 1 to 96 kHz.
    test_share
        The share of each class that is held out, where the set has no test split.
    classes_from
        What names the classes, where the layout allows more than one reading.
    """

    name: str
    kind: Literal["audio"] = "audio"
    path: str | None = None
    rate: Annotated[Quantity, hertz, Ge(1000 * hertz), Le(96_000 * hertz)] = field(default_factory=lambda: 8000 * hertz)
    test_share: Annotated[float, Gt(0), Le(0.9)] = 0.2
    classes_from: ClassesFrom | None = None

    def locate(self, large_downloads: bool = False) -> Source:
        """Find the set, or download it, or say what stands in for it. Of your own files, say what was understood.

        Parameters
        ----------
        large_downloads
            Whether a set of more than 100 MB may be downloaded.

        Returns
        -------
        Source
            The origin, basis and checksum that a run records.
        """
        entry, place, shortfall = self._find(large_downloads)
        summaries.recall(entry)
        if shortfall:
            notice(
                f"{shortfall} Results rest on: {entry.facts['origin']}, and are marked "
                f"{entry.facts['basis']}. To get the set: respike data fetch {self.name}"
            )
        if self._given():
            notice(summaries.summary(place, entry.facts["understood"]))
        return Source(self.name, entry.facts["origin"], entry.facts["basis"], entry.facts["checksum"])

    def load(self) -> AudioSet:
        """Read the sounds, or take them from the cache.

        Returns
        -------
        AudioSet
            The sounds to train and to test on, with their classes.
        """
        entry = self._find(large_downloads=False).entry
        facts = entry.facts

        def split(name: str) -> AudioSplit:
            file, dtype = entry.folder / name, SPIKE if facts["channels"] else np.dtype(np.float32)
            values = np.asarray(np.memmap(file, dtype, mode="r")) if file.stat().st_size else np.empty(0, dtype)
            return AudioSplit(values, entry.array(f"{name}_offsets"), entry.array(f"{name}_labels"))

        classes = tuple(facts["classes"])
        return AudioSet(split("train"), split("test"), classes, self._rate, facts["channels"], facts["checksum"])

    def summary(self) -> str:
        """Say what was understood: the files, classes and split, and the share of the sound that the rate drops."""
        entry, place, _ = self._find(large_downloads=False)
        summaries.recall(entry)
        return summaries.summary(place, entry.facts["understood"])

    def preview(self) -> tuple[Basis, str]:
        """The basis and the place that `locate` would arrive at, without downloading or decoding a sound."""
        place = self._given()
        for name in [] if place else self._candidates:
            module = _PUBLISHED[name]
            if place := module.PUBLISHED.on_disk():
                break
            if module.PUBLISHED.open_routes(large_downloads=False):
                return "paper" if module is ntidigits else "stand-in", f"{module.CREDIT}, downloaded on first use"
        opened = self._opened(_listing(place)) if place else nullcontext(chirps.generated(self._rate))
        with summaries.collected_remarks(), opened as sounds:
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

    def _find(self, large_downloads: bool) -> Found:
        place, reasons = self._given(), []
        for name in [] if place else self._candidates:
            try:
                place = _PUBLISHED[name].PUBLISHED.obtain(large_downloads)
                break
            except Unavailable as reason:
                reasons.append(f"The set {name} is not available ({reason}).")
        if place is None:
            stamp = fingerprint(chirps.__name__)
            entry = self._stored(_GENERATED, stamp, lambda: nullcontext(chirps.generated(self._rate)))
        else:
            files = _listing(place)
            entry = self._stored(place, files.stamp, lambda: self._opened(files))
        return Found(entry, place or _GENERATED, " ".join(reasons))

    @contextmanager
    def _opened(self, files: folders.Listing) -> Iterator[Sounds]:
        folder, recordings = files.folder, [name for name in files.names if name.lower().endswith(ntidigits.SUFFIXES)]
        if not recordings or any(name.lower().endswith(wav.SUFFIXES) for name in files.names):
            lacking = "neither WAV files nor an HDF5 file of N-TIDIGITS18"
            yield self._waveforms(folder, formats.readable("audio", folder, files.names, wav.SUFFIXES, lacking))
        elif len(recordings) == 1:
            with ntidigits.opened(folder / recordings[0], self.test_share) as sounds:
                yield sounds
        else:
            raise InputError(f"{folder}: holds {len(recordings)} HDF5 files; give one of them as data.path")

    def _waveforms(self, folder: Path, names: list[str]) -> Sounds:
        if fsdd.is_named_like_it(names) and not self.classes_from:
            samples = fsdd.samples(folder, names, self.test_share)
            title = fsdd.CREDIT if fsdd.is_complete(folder / name for name in names) else "WAV files named by digit"
        else:
            samples = layouts.by_class(folder, names, self.test_share, self.classes_from)
            title = "WAV files in class folders"
        tally = Tally()

        def read(name: str) -> np.ndarray:
            return wav.read(folder / name, self._rate, tally)

        return Sounds(samples.train, samples.test, samples.classes, read, title, "stand-in", None, samples.split, tally)

    def _stored(self, place: object, stamp: str, opened: Callable[[], AbstractContextManager[Sounds]]) -> Entry:
        def build(folder: Path) -> Facts:
            with opened() as sounds:
                return storing.write(folder, sounds, self._rate, place)

        return summaries.decoded((self.kind, place, self._rate, self.test_share, self.classes_from), stamp, build)


def _listing(place: Path) -> folders.Listing:
    if place.is_dir():
        return folders.listing(place)
    if not place.name.lower().endswith(ntidigits.SUFFIXES):
        advice = formats.remedy("audio", [place.name])
        raise InputError(
            f"{place}: is one file; give the folder that holds a folder of WAV files for each class{advice}"
        )
    return folders.one_file(place)
