"""MotionSense (Malekzadeh et al. 2019, doi:10.1145/3302505.3310068): a phone in the trouser pocket of 24 people."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from respike.data import archives, downloads, folders, sources
from respike.data.accelerations.logs import Log
from respike.errors import InputError

CREDIT = "MotionSense (Malekzadeh et al. 2019)"

_PUBLISHER = "https://raw.githubusercontent.com/mmalekzadeh/motion-sense/261cb0d60611a049ab38127738e42cc510ed50f4/data"
_ARCHIVE = "A_DeviceMotion_data.zip"
_SHA256 = "bc632abddbb1e92db31daa7b740710bc8f756f90febe385e6f1dc32ff8d92285"
_CLASSES = {"sit": "still", "std": "still", "wlk": "walk"}  # stairs and jogging are left out
_TRIAL = re.compile(r"(?:^|/)(sit|std|wlk)_(\d+)/sub_(\d+)\.csv$")
_GRAVITY, _USER = ([f"{part}.{axis}" for axis in "xyz"] for part in ("gravity", "userAcceleration"))


def is_among(names: Sequence[str]) -> bool:
    """Whether these files are the published archive, or are laid out like its content."""
    return any(name.endswith(_ARCHIVE) or _TRIAL.search(name) for name in names)


def read(files: folders.Listing) -> Iterator[Log]:
    import pandas as pd  # slow to import, and the cache makes this rare

    with archives.opened(files, archives.ZIP) as contents:
        # An archive and its unpacked copy hold the same trials.
        trials = {trial.groups(): name for name in contents.names if (trial := _TRIAL.search(name))}
        for (activity, _, person), name in sorted(trials.items()):
            try:
                table = pd.read_csv(io.BytesIO(contents.content(name)), usecols=_GRAVITY + _USER, dtype=float)
            except ValueError:
                raise InputError(f"{contents.where(name)}: is no table of gravity and userAcceleration") from None
            yield Log(table[_GRAVITY].to_numpy() + table[_USER].to_numpy(), _CLASSES[activity], person)


def _from_publisher(folder: Path) -> None:
    downloads.download(f"{_PUBLISHER}/{_ARCHIVE}", f"sha256:{_SHA256}", folder / _ARCHIVE)


PUBLISHED = sources.Published("motionsense", {"publisher": _from_publisher}, megabytes=100)
