"""iniVation's AEDAT files. Only changes of brightness are read: frames, motion samples and triggers are skipped."""

import os
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from respike.data.events.recording import Recording, Sensor
from respike.errors import InputError

_CHIPS = {
    "dvs128": (128, 128),
    "tmpdiff128": (128, 128),
    "davis128": (128, 128),
    "davis208": (208, 192),
    "davis240": (240, 180),
    "davis346": (346, 260),
    "davis640": (640, 480),
}
_HEADER_LINE = re.compile(rb"#[^\x00-\x08\x0a-\x1f]*\r?\n")
_PACKET = struct.Struct("<hhiiiiii")  # libcaer's caer_event_packet_header
_POLARITY_PACKET = 1


def read(path: Path, sensor: Sensor | None) -> Recording:
    with path.open("rb") as file:
        version = re.match(rb"#!AER-DAT(\d\.\d)", file.read(16))
    readers = {b"2.0": _version2, b"3.1": _version3, b"4.0": _version4}
    if version is None:
        raise InputError(f"{path}: does not begin with '#!AER-DAT', as AEDAT 2.0, 3.1 and 4 do")
    if version[1] not in readers:
        raise InputError(f"{path}: is AEDAT {version[1].decode()}; versions 2.0, 3.1 and 4 can be read")
    return readers[version[1]](path, sensor)


def _size_of(chip: str) -> Sensor | None:
    return next((size for name, size in _CHIPS.items() if name in chip.lower()), None)


def _version2(path: Path, sensor: Sensor | None) -> Recording:
    """Comment lines, then a big-endian address and time for each event. Addresses are decoded as jAER does."""
    content = path.read_bytes()
    start = last = 0
    while line := _HEADER_LINE.match(content, start):
        last, start = line.span()
        if line[0].startswith(b"#End Of ASCII Header"):
            break
    if start - last < 8 and (len(content) - last) % 8 == 0:  # a first event that looks like a comment
        start = last
    if (len(content) - start) % 8:
        raise InputError(f"{path}: is truncated within an event")
    address, clock = np.frombuffer(content, ">u4", offset=start).reshape(-1, 2).astype(np.int64).T

    named = re.search(rb"AEChip: *(\S+)", content[:start])
    chip = named[1].decode("latin1").rpartition(".")[2] if named else ""
    size = _size_of(chip)
    davis = "davis" in chip.lower() if chip else bool((address >> 16).any())
    if chip and not davis and size is None:
        raise InputError(f"{path}: comes from a {chip}; AEDAT 2.0 can be read for the DVS128 and DAVIS sensors")
    size = size or (sensor if davis else _CHIPS["dvs128"])
    if size is None:
        raise InputError(f"{path}: does not name a known sensor; set data.sensor=[WIDTH,HEIGHT] if it is a DAVIS")

    pixels = address & (1 << 31 | 1 << 10) == 0 if davis else address >> 15 == 0
    address, clock = address[pixels], clock[pixels]
    if davis:
        x, y, p = address >> 12 & 0x3FF, address >> 22 & 0x1FF, address >> 11 & 1
    else:
        x, y, p = address >> 1 & 0x7F, address >> 8 & 0x7F, ~address & 1
    Recording(path, x, y, clock, p).check_addresses(size)
    wraps = np.cumsum(np.diff(clock, prepend=clock[:1]) < -(1 << 31))  # the counter overflows every 72 minutes
    return Recording(path, size[0] - 1 - x, size[1] - 1 - y, clock + (wraps << 32), p, size)


def _version3(path: Path, _: Sensor | None) -> Recording:
    """Comment lines, then packets of one type of event each. The bits are those of libcaer's polarity.h."""
    content = path.read_bytes()
    end = re.search(rb"#!END-HEADER\r?\n", content)
    if end is None:
        raise InputError(f"{path}: is truncated within its header")
    place = end.end()
    header = content[:place].decode("latin1")
    if re.search(r"#Format:.*Serial", header, re.IGNORECASE):
        raise InputError(f"{path}: has compressed timestamps; export it in the RAW format")

    packets, cameras = [np.empty((0, 2), np.int64)], set()
    while place < len(content):
        if place + _PACKET.size > len(content):
            raise InputError(f"{path}: is truncated within the packet at byte {place:,}")
        kind, camera, size, _offset, overflows, capacity, count, _valid = _PACKET.unpack_from(content, place)
        if size <= 0 or overflows < 0 or not 0 <= count <= capacity or (kind == _POLARITY_PACKET and size != 8):
            raise InputError(f"{path}: the packet at byte {place:,} is damaged")
        body = place + _PACKET.size
        if body + size * capacity > len(content):
            raise InputError(f"{path}: is truncated within the packet at byte {place:,}")
        if kind == _POLARITY_PACKET:
            cameras.add(camera)
            packets.append(
                np.frombuffer(content, "<u4", 2 * count, body).reshape(-1, 2) + np.array([0, overflows << 31])
            )
        place = body + size * capacity
    _check_one_camera(path, len(cameras))

    rows = np.concatenate(packets)
    word, t = rows[rows[:, 0] & 1 == 1].T  # a filter clears the lowest bit of the events that it rejects
    source = re.search(r"#-?Source \d+: *(.*)", header)
    return Recording(path, word >> 17, word >> 2 & 0x7FFF, t, word >> 1 & 1, _size_of(source[1]) if source else None)


def _version4(path: Path, _: Sensor | None) -> Recording:
    try:
        import aedat
    except ImportError:
        raise InputError(f"{path}: AEDAT 4 needs a reader; run: pip install aedat") from None
    _check_whole(path)
    with _failures_as_one_line(path):
        decoder = aedat.Decoder(path)
        cameras = [stream for stream in decoder.id_to_stream().values() if stream["type"] == "events"]
        packets = [packet["events"] for packet in decoder if "events" in packet]
    _check_one_camera(path, len(cameras))
    if not packets:
        raise InputError(f"{path}: holds no events")
    x, y, t, p = (
        np.concatenate([packet[field] for packet in packets]).astype(np.int64) for field in ("x", "y", "t", "on")
    )
    return Recording(path, x, y, t, p, (cameras[0]["width"], cameras[0]["height"]))


@contextmanager
def _failures_as_one_line(path: Path) -> Iterator[None]:
    """On some damaged files the decoder panics: Rust prints a backtrace and raises what is no Exception."""
    standard_error = os.dup(2)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    except BaseException as error:
        if isinstance(error, RuntimeError) or type(error).__name__ == "PanicException":
            raise InputError(f"{path}: is damaged, and the AEDAT 4 decoder cannot read it") from None
        raise
    finally:
        os.dup2(standard_error, 2)
        os.close(standard_error)


def _check_whole(path: Path) -> None:
    """Walk the packets of AEDAT 4, so that a truncated file never passes for a shorter recording."""
    size = path.stat().st_size
    with path.open("rb") as file:
        try:
            file.seek(len(b"#!AER-DAT4.0\r\n"))
            header = file.read(min(size, *struct.unpack("<I", file.read(4))))
            # A FlatBuffers table, whose second field is the position of the index that follows the last packet.
            (table,) = struct.unpack_from("<I", header)
            fields = table - struct.unpack_from("<i", header, table)[0]
            (field,) = struct.unpack_from("<H", header, fields + 6)
            index = struct.unpack_from("<q", header, table + field)[0] if field else -1
            end = size if index < 0 else index
            while file.tell() < end:
                file.seek(struct.unpack("<iI", file.read(8))[1], 1)
            whole = file.tell() == end <= size
        except struct.error:
            whole = False
    if not whole:
        raise InputError(f"{path}: is truncated or damaged")


def _check_one_camera(path: Path, count: int) -> None:
    if count > 1:
        raise InputError(f"{path}: holds the events of {count} cameras; export one of them")
