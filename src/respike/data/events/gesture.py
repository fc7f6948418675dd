"""DVS Gesture (Amir et al. 2017, doi:10.1109/CVPR.2017.781): its two published forms, its download, and how to know it.

IBM's form has an AEDAT 3.1 file for each trial, which is one user under one light, and a label file that cuts it into
clips. Tonic's copy has a folder for each trial and an array for each clip.
"""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from respike.data import downloads, folders, sources
from respike.data.archives import Contents
from respike.data.events import aedat, event_columns
from respike.data.events.event_columns import Hints
from respike.data.events.recording import Collection, Recording
from respike.data.spreadsheets.notation import parse_number
from respike.data.spreadsheets.tables import read_table
from respike.errors import InputError

CREDIT = "DVS Gesture (Amir et al., IBM)"
SENSOR = (128, 128)
CLASSES = tuple(str(number) for number in range(1, 12))  # IBM's numbers; the files of Tonic's copy count from 0

_PUBLISHER = "https://api.figshare.com/v2/file/download"  # figshare.com/ndownloader refuses scripts
_ARCHIVES = {  # id and MD5
    "ibmGestureTrain.tar.gz": ("38022171", "3a8f0d4120a166bac7591f77409cb105"),
    "ibmGestureTest.tar.gz": ("38020584", "56070e45dadaa85fff82e0fbfbc06de5"),
}
_CLIPS = ((1176, 288), (1077, 264))  # to train and to test, by IBM's labels and in Tonic's copy
_LAST_TRAINING_USER = 23
_SPLIT = f"users 1 to {_LAST_TRAINING_USER} train, and the others test"

_TRIAL = r"(?:.*/)?(?P<trial>user[0-9]{2}_\w+)"
_RECORDING = re.compile(rf"{_TRIAL}\.aedat")
_LABELS = re.compile(rf"{_TRIAL}_labels\.csv")
_CUT_CLIP = re.compile(rf"{_TRIAL}/(?P<number>[0-9]|10)\.npy")
_PUBLISHED_NAME = re.compile(r"(.*/)?user(?P<user>[0-2][0-9])_(fluorescent|fluorescent_led|lab|led|natural)[_/.][^/]+")


@dataclass(frozen=True)
class _Clip:
    label: str
    file: str
    read: Callable[[], Recording]


def layout(contents: Contents, test_share: float, hints: Hints) -> Collection | None:
    """The clips of either form, split by user, or None if the files are in neither. Of both, the fuller one counts."""
    clips = max(_from_labels(contents, hints), _already_cut(contents), key=len)
    if not clips:
        return None
    train, test = (
        [(key, clips[key].label) for key in sorted(clips) if (int(key[4:6]) <= _LAST_TRAINING_USER) == trains]
        for trains in (True, False)
    )
    if not train:
        raise InputError(f"{contents.folder}: has only test users of DVS Gesture; 1 to {_LAST_TRAINING_USER} train")
    samples = folders.arranged(contents.folder, train, test, test_share, _SPLIT)
    order = sorted(clips, key=lambda key: (contents.position(clips[key].file), key))
    return Collection.of(samples, lambda key: clips[key].read(), SENSOR, order)


def is_named_like_it(recordings: Collection) -> bool:
    return all(_PUBLISHED_NAME.fullmatch(name) for name, _ in recordings.train + recordings.test)


def has_every_recording(recordings: Collection) -> bool:
    """Whether the splits are as large as in a published form, with no training user among the tests."""
    testers = (int(name["user"]) for key, _ in recordings.test if (name := _PUBLISHED_NAME.fullmatch(key)))
    counts = len(recordings.train), len(recordings.test)
    return counts in _CLIPS and all(user > _LAST_TRAINING_USER for user in testers)


def _by_trial(pattern: re.Pattern[str], contents: Contents) -> dict[str, str]:
    """Where a file is there twice, the unpacked one counts."""
    return {match["trial"]: name for name in reversed(contents.names) if (match := pattern.fullmatch(name))}


def _from_labels(contents: Contents, hints: Hints) -> dict[str, _Clip]:
    recordings, labels = _by_trial(_RECORDING, contents), _by_trial(_LABELS, contents)
    if not labels:
        return {}
    if trial := min(recordings.keys() ^ labels.keys(), default=None):
        partner = f"{trial}.aedat" if trial in labels else f"{trial}_labels.csv"
        raise InputError(f"{contents.where((recordings | labels)[trial])}: has no {partner} beside it")

    @functools.lru_cache(maxsize=1)
    def whole(trial: str) -> Recording:
        return contents.read(recordings[trial], lambda path: aedat.read(path, SENSOR))

    def cut(trial: str, line: int, start: int, end: int) -> Recording:
        clip = whole(trial).take((start <= whole(trial).t) & (whole(trial).t < end))
        if not len(clip.t):
            raise InputError(f"{contents.where(labels[trial])}: line {line}: {trial}.aedat has no event in that time")
        where = f"{contents.where(recordings[trial])}, from {start:,} us"
        return replace(clip, where=where, t=clip.t - start, starts_at_zero=True)

    return {
        f"{trial}/{row:03}": _Clip(str(label), recordings[trial], functools.partial(cut, trial, line, start, end))
        for trial in sorted(labels, key=lambda trial: contents.position(labels[trial]))
        for row, (line, label, start, end) in enumerate(
            contents.read(labels[trial], functools.partial(read_labels, hints=hints))
        )
    }


def read_labels(path: Path, hints: Hints) -> list[tuple[int, int, int, int]]:
    """The line, class, start and end in microseconds of each clip. Classes may repeat, and clips may overlap."""
    table = read_table(path, decimal=hints.decimal, encoding=hints.encoding, option="data.")
    if any(parse_number(column.name) for column in table.columns):  # a clip, taken for the header
        raise InputError(f"{path}: the row above line {table.lines[0]} mixes numbers and text")
    named = (
        next((column for column in table.columns if re.search(word, column.name, re.IGNORECASE)), None)
        for word in ("class|label", "start", "end|stop")
    )
    found = [column for column in named if column] or table.columns
    if len(found) != 3:
        raise InputError(f"{path}: needs the columns class, startTime_usec and endTime_usec")
    rows = []
    for line, row in zip(table.lines, np.array([table.numbers(column) for column in found]).T, strict=True):
        if not ((row >= 0) & (row < 2**53) & (row % 1 == 0)).all():
            raise InputError(f"{path}: line {line}: needs a class, a start and an end in whole microseconds")
        label, start, end = map(int, row)
        if end <= start:
            raise InputError(f"{path}: line {line}: the clip ends at {end:,} us, which is not after its start")
        rows.append((int(line), label, start, end))
    return rows


def _already_cut(contents: Contents) -> dict[str, _Clip]:
    def read(name: str) -> Recording:
        clip = contents.read(name, lambda path: event_columns.read_numpy(path, Hints("xypt", "ms")))
        if not len(clip.t):
            raise InputError(f"{contents.where(name)}: holds no events")
        return replace(clip, where=contents.where(name))

    return {
        f"{match['trial']}/{match['number']:0>3}": _Clip(
            CLASSES[int(match["number"])], name, functools.partial(read, name)
        )
        for name in reversed(contents.names)
        if (match := _CUT_CLIP.fullmatch(name))
    }


def _from_publisher(folder: Path) -> None:
    files = {name: (f"{_PUBLISHER}/{file_id}", md5) for name, (file_id, md5) in _ARCHIVES.items()}
    downloads.download_all(files, folder)


PUBLISHED = sources.Published("dvs-gesture", {"publisher": _from_publisher}, megabytes=3100)
EXCERPT = sources.Published("gesture-clips", {}, megabytes=0)  # a few clips that the user may have put there
