"""A set's sounds, written to disk one at a time."""

import hashlib
from pathlib import Path

import numpy as np

from respike.data import summaries
from respike.data.audio.sounds import Sounds
from respike.data.summaries import listed, share
from respike.errors import InputError
from respike.system.cache import Facts, digest
from respike.system.console import progress

_MOST_BYTES = 4 << 30


def write(folder: Path, sounds: Sounds, rate: int, where: object) -> Facts:
    """Write the values, offsets and labels of each split, and return the facts about them."""
    checksums, labels, seconds, silent = [], [], [], 0
    for split, samples in ("train", sounds.train), ("test", sounds.test):
        offsets, checksum = [0], hashlib.sha256()
        with (folder / split).open("wb") as file, progress(f"Reading sounds ({split})") as advance:
            for key, _ in samples:
                sound = sounds.read(key)
                file.write(content := sound.tobytes())
                checksum.update(content)
                offsets.append(offsets[-1] + len(sound))
                seconds.append(sound["t"].max(initial=0) / 1e6 if sounds.channels else len(sound) / rate)
                silent += not (len(sound) if sounds.channels else np.ptp(sound))
                if file.tell() > _MOST_BYTES:
                    raise InputError(f"{where}: is above the limit of {_MOST_BYTES >> 30} GiB; use fewer sounds")
                advance(len(offsets) / (len(samples) + 1))
        labels.append(np.array([sounds.classes.index(label) for _, label in samples], np.int64))
        np.save(folder / f"{split}_offsets.npy", offsets)
        np.save(folder / f"{split}_labels.npy", labels[-1])
        checksums.append(digest(checksum.hexdigest(), np.array(offsets), labels[-1]))

    forms = listed([form for form, _ in sounds.tally.forms.most_common()])
    files = f"{len(seconds):,} sounds of {min(seconds):.2f} to {max(seconds):.2f} s" + f", at {forms}" * bool(forms)
    spikes = f"the spikes of {sounds.channels} channels, as recorded"
    return {
        "origin": sounds.origin,
        "basis": sounds.basis,
        "channels": sounds.channels,
        "classes": sounds.classes,
        "checksum": digest(checksums, sounds.classes),
        "understood": {
            "files": files + f"; {silent:,} of them are silent" * bool(silent),
            "classes": summaries.class_counts(sounds.classes, labels[0], labels[1], "sounds"),
            "split": sounds.split,
            "view": spikes if sounds.channels else f"one channel at {rate / 1000:g} kHz, which a cochlea hears",
            "dropped": _dropped(sounds.tally.lost, rate),
        },
    }


def _dropped(lost: list[float], rate: int) -> str:
    if not any(lost):
        return "nothing"
    return (
        f"all above {rate / 2000:g} kHz (data.rate): on average {share(float(np.mean(lost)), 1)} of a sound's power, "
        f"and up to {share(max(lost), 1)}"
    )
