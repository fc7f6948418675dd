"""Prophesee's DAT and RAW files, decoded by the library faery. Triggers are skipped.

Both begin with lines of text behind a `%`. faery gets a copy without them, because it cannot tell where some
headers end.
"""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

import numpy as np

from respike.data.events.decoders import failures_as_one_line, without_overflows
from respike.data.events.recording import Recording, stated_sensor
from respike.errors import InputError

_HEADER_LINE = re.compile(rb"%[ A-Za-z][^\x00-\x08\n]*\n")
_DAT_EVENTS = (b"\x00\x08", b"\x0c\x08")  # after the header: the type of the events, and their size
_ANY_SENSOR = (16384, 16384)  # addresses are checked later, as for every format
_WORDS: dict[str, np.dtype] = {"2": np.dtype("<u4"), "3": np.dtype("<u2")}  # of EVT 2.0 and EVT 3.0
_TIME_HIGH = 8  # the top four bits of a word that holds the upper part of the time


def is_dat(start: bytes) -> bool:
    """Whether a file that begins with these bytes is in the DAT format, which shares its suffix with others."""
    header, body = _parts(start)
    return bool(header) and body[1:2] == b"\x08"


def read_dat(path: Path) -> Recording:
    header, body = _parts(path.read_bytes())
    if body[:2] not in _DAT_EVENTS:
        raise InputError(f"{path}: is a Prophesee DAT file of triggers or other records, and not of pixel events")
    if not (version := re.search(r"(?im)^% *version +([12])\b", header)):
        raise InputError(f"{path}: states neither '% Version 1' nor '% Version 2', so its bit layout is unknown")
    if (len(body) - 2) % 8:
        raise InputError(f"{path}: is truncated within an event")
    faery = _faery(path)
    with (
        _copy(body) as copy,
        failures_as_one_line(path, "DAT"),
        faery.dat.Decoder(copy, _ANY_SENSOR, f"dat{version[1]}") as decoder,
    ):
        x, y, p = _joined(path, list(decoder), "x", "y", "payload")
    # faery holds the time still where it runs backwards, which would hide a damaged file.
    t = without_overflows(np.frombuffer(body, "<u4", offset=2)[::2])
    return Recording(path, x, y, t, p > 0, stated_sensor(header), form="Prophesee DAT")


def read_raw(path: Path) -> Recording:
    header, body = _parts(path.read_bytes())
    version = re.search(r"(?im)^% *(?:evt +|format +evt)(\d)(?:\.?(\d))?", header)
    if version is None:
        raise InputError(f"{path}: names no encoding such as '% evt 3.0', as a Prophesee RAW file does")
    encoding = f"EVT {version[1]}.{version[2] or 0}"
    if encoding not in ("EVT 2.0", "EVT 3.0"):
        raise InputError(f"{path}: is in {encoding}, which cannot be read; convert it with metavision_file_to_dat")
    if len(body) % _WORDS[version[1]].itemsize:
        raise InputError(f"{path}: is truncated within an event")
    faery = _faery(path)
    with (
        _copy(_from_first_time(np.frombuffer(body, _WORDS[version[1]]))) as copy,
        failures_as_one_line(path, "RAW"),
        faery.evt.Decoder(copy, _ANY_SENSOR, f"evt{version[1]}") as decoder,
    ):
        x, y, t, p = _joined(path, [packet["events"] for packet in decoder if "events" in packet], "x", "y", "t", "on")
    return Recording(path, x, y, t, p, stated_sensor(header), form=f"Prophesee RAW in {encoding}")


def _parts(content: bytes) -> tuple[str, bytes]:
    """The header and the rest."""
    end = 0
    while line := _HEADER_LINE.match(content, end):
        end = line.end()
        if line[0].strip() == b"% end":
            break
    return content[:end].decode("latin1"), content[end:]


def _from_first_time(words: np.ndarray) -> bytes:
    """The words of a RAW file, without the events that precede its first time and so have none.

    They follow an earlier time whose first byte is zero: faery would take a first byte of `%` for more of the header,
    and would ignore a first time that is very late.
    """
    bits = 8 * words.itemsize - 4
    is_time = words >> bits == _TIME_HIGH
    first = int(is_time.argmax()) if is_time.any() else None
    time = 0 if first is None else int(words[first]) & ((1 << bits) - 1)
    lead = np.array(_TIME_HIGH << bits | time // 2 & ~0xFF, words.dtype)
    return lead.tobytes() + words[first if time > 1 else 0 :].tobytes()  # a writer may leave out a time of zero


def _faery(path: Path) -> ModuleType:
    try:
        import faery
    except ImportError:
        raise InputError(f"{path}: Prophesee's formats need a reader; run: pip install faery") from None
    return faery


@contextmanager
def _copy(body: bytes) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        (copy := Path(scratch, "events")).write_bytes(body)
        yield copy


def _joined(path: Path, packets: list[np.ndarray], *fields: str) -> list[np.ndarray]:
    if not packets:
        raise InputError(f"{path}: holds no events")
    return [np.concatenate([packet[field] for packet in packets]).astype(np.int64) for field in fields]
