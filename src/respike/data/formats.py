"""Formats that users have and respike does not read, each by its name and with the way to convert it."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import Literal

from respike.data.summaries import remark
from respike.errors import InputError

Kind = Literal["images", "events", "audio", "accelerations"]

_FOR_EVERY_KIND = {
    ".zip": ("a zip archive", "unpack it"),
    ".tar .tgz .gz .bz2 .xz .zst .7z .rar": ("an archive or a compressed file", "unpack it"),
    ".mat": ("a MATLAB file", "load it with scipy.io.loadmat, and save {wanted}"),
    ".pkl .pickle .pt .pth": ("a pickle", "respike never opens one; load it in Python, and save {wanted}"),
    ".parquet .feather .arrow": ("an Arrow or Parquet table", "load it with pandas, and save {wanted}"),
    ".tfrecord .tfrecords": ("a TensorFlow record", "load it with TensorFlow, and save {wanted}"),
    ".bag .mcap .db3": ("a ROS bag", "read its topic with the package rosbags, and save {wanted}"),
    ".npy .npz": ("a NumPy file", "load it with numpy.load, and save {wanted}"),
    ".h5 .hdf5": ("an HDF5 file", "load it with h5py, and save {wanted}"),
}
_FOR_ONE_KIND: dict[Kind, dict[str, tuple[str, str]]] = {
    "images": {
        ".heic .heif .avif .jxl .jp2": ("a HEIF, AVIF, JPEG XL or JPEG 2000 image", "convert it to PNG"),
        ".cr2 .nef .arw .dng": ("a camera's raw image", "convert it to PNG"),
        ".dcm .nii": ("a DICOM or NIfTI scan", "export its slices as PNG"),
        ".svg .eps": ("a vector drawing", "export it as PNG"),
        ".mp4 .avi .mov .mkv": ("a video", "extract its frames as PNG, with ffmpeg"),
    },
    "events": {
        ".es": ("an Event Stream file", "convert it to CSV or AEDAT 4, with faery"),
        ".aedatz": ("a compressed AEDAT file", "export it as AEDAT 4"),
        ".bs2": ("a spike file of SLAYER", "if it is N-MNIST binary, name it .bin"),
        ".xlsx .xls .ods": ("a spreadsheet", "save it as CSV"),
        ".mp4 .avi .mov .mkv": ("a video", "it holds no events; an emulator such as v2e makes them"),
    },
    "audio": {
        ".mp3": ("an MP3 sound", "convert it to WAV, with ffmpeg"),
        ".flac": ("a FLAC sound", "convert it to WAV, with ffmpeg"),
        ".ogg .oga .opus .webm": ("an Ogg or WebM sound", "convert it to WAV, with ffmpeg"),
        ".m4a .aac .mp4 .wma .amr .3gp": ("a compressed sound", "convert it to WAV, with ffmpeg"),
        ".aif .aiff .au .caf .sph": ("an AIFF, AU, CAF or SPHERE sound", "convert it to WAV, with ffmpeg"),
    },
    "accelerations": {
        ".xls .ods .numbers": ("a spreadsheet", "save it as xlsx or CSV"),
        ".json .jsonl": ("a JSON file", "export it as CSV"),
        ".arff": ("a table of Weka", "export it as CSV"),
        ".cwa .gt3x .fit .edf": ("a logger's own format", "export it as CSV with the logger's software"),
    },
}
_WANTED: dict[Kind, str] = {
    "images": "a PNG file for each image, in class folders",
    "events": "the arrays x, y, t and p of each recording with numpy.savez, in class folders",
    "audio": "a WAV file for each sound, in class folders",
    "accelerations": "a CSV file with the columns x, y, z and label",
}


def remedy(kind: Kind, names: Sequence[str]) -> str:
    """For the commonest known format among these files, a clause that names it and says what to do. Else nothing."""
    known = {
        suffix: advice
        for suffixes, advice in (_FOR_EVERY_KIND | _FOR_ONE_KIND[kind]).items()
        for suffix in suffixes.split()
    }
    counts = Counter(suffix for suffix in map(_suffix, names) if suffix in known)
    if not counts:
        return ""
    commonest = max(counts, key=counts.__getitem__)
    example = next(name for name in names if _suffix(name) == commonest)
    title, advice = known[commonest]
    return f"; '{example}' is {title}: {advice.format(wanted=_WANTED[kind])}"


def readable(kind: Kind, folder: Path, names: Sequence[str], suffixes: tuple[str, ...], lacking: str) -> list[str]:
    """The names with one of these suffixes. The user is told of the others, and that the folder holds `lacking`."""
    chosen = [name for name in names if name.lower().endswith(suffixes)]
    others = sorted(set(names) - set(chosen))
    if not chosen:
        raise InputError(f"{folder}: holds {lacking}{remedy(kind, others)}")
    if others:
        # An archive beside the folder that it was unpacked into needs no remedy.
        tops = {name.partition("/")[0].lower() for name in chosen}
        advice = remedy(kind, [name for name in others if name.partition(".")[0].lower() not in tops])
        example = advice or f", such as '{others[0]}'"
        remark(f"{folder}: left out {len(others):,} file(s) of other types{example}")
    return chosen


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()
