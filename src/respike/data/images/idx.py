"""The IDX files of MNIST and its relatives: two zero bytes, a type, a rank, the big-endian sizes, then the values."""

import gzip
import math
import re
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from respike.data import formats
from respike.errors import InputError

MOST_BYTES = 4 << 30

_TYPES = {0x08: "u1", 0x09: "i1", 0x0B: ">i2", 0x0C: ">i4", 0x0D: ">f4", 0x0E: ">f8"}
_NAME = re.compile(
    r"(?P<set>.*?)(?P<split>train|t10k|test)?[-_.]?(?P<role>images|labels)[-_.](idx\d?([-_.]\w+)?|ubyte)(\.gz)?",
    re.IGNORECASE,
)


def read(path: Path) -> np.ndarray:
    """The array in one file. Browsers unpack a download and keep its name, so the content says if it is gzipped."""
    with path.open("rb") as file:
        gzipped = file.read(2) == b"\x1f\x8b"
    try:
        with gzip.open(path) if gzipped else path.open("rb") as file:
            head = file.read(4)
            if len(head) < 4:
                raise InputError(f"{path}: is {'truncated within its header' if head else 'empty'}")
            if head[:2] != b"\0\0" or head[2] not in _TYPES or not 1 <= head[3] <= 4:
                raise InputError(f"{path}: is not an IDX file")
            shape = struct.unpack(f">{head[3]}I", file.read(4 * head[3]))
            kind = np.dtype(_TYPES[head[2]])
            size = math.prod(shape) * kind.itemsize
            if size > MOST_BYTES:
                raise InputError(f"{path}: announces {size:,} bytes, above the limit of {MOST_BYTES >> 30} GiB")
            values = file.read(size + 1)
    except (EOFError, struct.error):
        raise InputError(f"{path}: is truncated; copy or download it again") from None
    except (gzip.BadGzipFile, zlib.error):
        raise InputError(f"{path}: its gzip data are damaged; copy or download it again") from None
    if len(values) < size:
        raise InputError(f"{path}: is truncated, with {len(values):,} of the {size:,} bytes that its header announces")
    if len(values) > size:
        raise InputError(f"{path}: is longer than the {size:,} bytes that its header announces")
    return np.frombuffer(values, kind).reshape(shape)


def find(folder: Path, names: Iterable[str], member: str | None = None) -> dict[str, tuple[Path, Path]]:
    """The image and label file of each split of the one set among `names`, or of the set that has `member`."""
    sets: dict[str, dict[tuple[str, str], str]] = defaultdict(dict)
    wanted = None
    for name in sorted(names, key=len):  # of a file and its .gz, the plain one
        if match := _NAME.fullmatch(name):
            split = "train" if (match["split"] or "train").lower() == "train" else "test"
            # Some mirrors put each file in a folder of its own name, or each split in a folder.
            prefix = re.sub(r"[^/]*ubyte/|\b(train|test)/", "", match["set"], flags=re.IGNORECASE)
            if not match["split"] and re.search(r"\btest/", match["set"], re.IGNORECASE):
                split = "test"
            sets[prefix].setdefault((split, match["role"].lower()), name)
            wanted = prefix if name == member else wanted
    if member and wanted is None:
        advice = formats.remedy("images", [member]) or "; give a folder of IDX files or of classes"
        raise InputError(f"{folder / member}: is not named like an IDX file{advice}")
    if not sets:
        return {}
    if wanted is None and len(sets) > 1:
        first, second, *_ = (min(files.values()) for files in sets.values())
        raise InputError(
            f"{folder}: holds several IDX sets; set data.path to a file of one, as '{first}' or '{second}'"
        )
    files = sets[next(iter(sets)) if wanted is None else wanted]
    splits = ["train", "test"] if any(split == "test" for split, _ in files) else ["train"]
    for split in splits:
        for role in ("images", "labels"):
            if (split, role) not in files:
                raise InputError(f"{folder}: has '{min(files.values())}' but no IDX file of {split} {role}")
    return {split: (folder / files[split, "images"], folder / files[split, "labels"]) for split in splits}


def read_pair(image_file: Path, label_file: Path) -> tuple[np.ndarray, np.ndarray]:
    """Images of bytes, upright, and their labels."""
    images, labels = read(image_file), read(label_file)
    if labels.ndim == 2 and labels.size:  # QMNIST adds columns about the writer
        labels = labels[:, 0]
    if images.ndim != 3 or images.dtype != np.uint8 or not images.size:
        raise InputError(f"{image_file}: holds {images.dtype.name} of shape {images.shape}, not grey images of bytes")
    if labels.ndim != 1 or labels.dtype.kind == "f":
        raise InputError(f"{label_file}: holds {labels.dtype.name} of shape {labels.shape}, not a list of labels")
    if len(images) != len(labels):
        raise InputError(
            f"{label_file}: has {len(labels):,} labels for the {len(images):,} images of {image_file.name}"
        )
    if image_file.name.lower().startswith("emnist"):  # published column by column
        images = images.transpose(0, 2, 1)
    return images, labels.astype(np.int64)


def encode(values: np.ndarray) -> bytes:
    """The file that holds this array of bytes."""
    return struct.pack(f">HBB{values.ndim}I", 0, 0x08, values.ndim, *values.shape) + values.astype(np.uint8).tobytes()
