"""iniVation's AEDAT files. Only changes of brightness are read: frames, motion samples and triggers are skipped."""

import re
import struct
from pathlib import Path

import numpy as np

from respike.data.events.decoders import failures_as_one_line, without_overflows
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
_HEADER_LINE = re.compile(rb"#[^\n]*\n")
_END_OF_HEADER = re.compile(rb"\n#End Of ASCII Header\r?\n", re.IGNORECASE)
_LONGEST_HEADER = 1 << 22  # bytes; jAER writes all its preferences there
_DAVIS_OTHER = 1 << 31 | 1 << 10  # the bits of an address that mark a frame, a motion sample or a trigger
_DAVIS_SAMPLE = 0x3FF  # the bits that hold the grey level of a frame, and are zero in an event
_PACKET = struct.Struct("<hhiiiiii")  # libcaer's caer_event_packet_header
_POLARITY_PACKET = 1


def read(path: Path, sensor: Sensor | None) -> Recording:
    with path.open("rb") as file:
        version = re.match(rb"#!AER-DAT(\d\.\d)", file.read(16))
    readers = {b"2.0": _version2, b"3.1": _version3, b"4.0": _version4}
    if version is None:
        raise InputError(f"{path}: does not begin with '#!AER-DAT', as AEDAT 2.0, 3.1 and 4 do")
    if version[1] not in readers:
        raise InputError(
            f"{path}: is AEDAT {version[1].decode()}; versions 2.0, 3.1 and 4 can be read, so convert it with jAER"
        )
    return readers[version[1]](path, sensor)


def _size_of(chip: str) -> Sensor | None:
    return next((size for name, size in _CHIPS.items() if re.search(rf"{name}(?!\d)", chip.lower())), None)


def _version2(path: Path, sensor: Sensor | None) -> Recording:
    """Comment lines, then a big-endian address and time for each event. Addresses are decoded as jAER does."""
    content = path.read_bytes()
    start = _header_length(content)
    if (len(content) - start) % 8:
        raise InputError(f"{path}: is truncated within an event")
    address, clock = np.frombuffer(content, ">u4", offset=start).reshape(-1, 2).astype(np.int64).T

    named = re.search(rb"AEChip: *([\w.$]+)", content[:start])
    chip = named[1].decode().rpartition(".")[2] if named else ""
    davis = _is_davis(path, chip, address)
    chip_size = _size_of(chip) if davis else _CHIPS["dvs128"]
    if (size := chip_size or sensor) is None:
        raise InputError(f"{path}: has the addresses of a DAVIS of unknown size; set data.sensor=[WIDTH,HEIGHT]")

    pixels = address & _DAVIS_OTHER == 0 if davis else address >> 15 == 0
    address, t = address[pixels], without_overflows(clock[pixels])
    if davis:
        x, y, p = address >> 12 & 0x3FF, address >> 22 & 0x1FF, address >> 11 & 1
    else:
        x, y, p = address >> 1 & 0x7F, address >> 8 & 0x7F, ~address & 1
    stored = Recording(path, x, y, t, p)
    stored.check_addresses(size)
    # Addresses count from the bottom right. A patch that was cut out and saved counts from its own corner.
    if sensor and all(used <= given <= side for used, given, side in zip(stored.extent(), sensor, size, strict=True)):
        size = sensor
    form = (
        f"AEDAT 2.0 of a {chip}" if chip else f"AEDAT 2.0 that names no chip, read as {'DAVIS' if davis else 'DVS128'}"
    )
    return Recording(path, size[0] - 1 - x, size[1] - 1 - y, t, p, size, form=form)


def _header_length(content: bytes) -> int:
    """A header line may hold any byte, such as those of a serial number. Older files do not mark the last line."""
    if last := _END_OF_HEADER.search(content, 0, _LONGEST_HEADER):
        return last.end()
    start = 0
    while line := _HEADER_LINE.match(content, start):
        # An event of a DAVIS may begin with the byte of '#' too, but then the lowest bits of its address are zero.
        if (len(content) - start) % 8 == 0 and not int.from_bytes(content[start : start + 4]) & _DAVIS_SAMPLE:
            break
        start = line.end()
    return start


def _is_davis(path: Path, chip: str, address: np.ndarray) -> bool:
    """Whether the addresses are laid out as a DAVIS's, or else as a DVS128's. Any other layout is refused."""
    if chip.lower() in ("dvs128", "tmpdiff128") or not (chip or (address & 0x7FFF0000).any()):
        if 2 * np.count_nonzero(address >> 16) <= len(address):  # the others are pulses on the sync input
            return False
    elif not chip or "davis" in chip.lower():
        pixels = address[address & _DAVIS_OTHER == 0]
        if _size_of(chip) or not (pixels & _DAVIS_SAMPLE).any():
            return True
    source = f"comes from a {chip}" if chip else "names no chip"
    raise InputError(
        f"{path}: {source}, and AEDAT 2.0 can be read only with the addresses of a DVS128 or a DAVIS; "
        "export its events from jAER as text"
    )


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
    sensor = _size_of(source[1]) if source else None
    return Recording(path, word >> 17, word >> 2 & 0x7FFF, t, word >> 1 & 1, sensor, form="AEDAT 3.1")


def _version4(path: Path, _: Sensor | None) -> Recording:
    try:
        import aedat
    except ImportError:
        raise InputError(f"{path}: AEDAT 4 needs a reader; run: pip install aedat") from None
    _check_whole(path)
    with failures_as_one_line(path, "AEDAT 4"):
        decoder = aedat.Decoder(path)
        cameras = [stream for stream in decoder.id_to_stream().values() if stream["type"] == "events"]
        packets = [packet["events"] for packet in decoder if "events" in packet]
    _check_one_camera(path, len(cameras))
    if not packets:
        raise InputError(f"{path}: holds no events")
    x, y, t, p = (
        np.concatenate([packet[field] for packet in packets]).astype(np.int64) for field in ("x", "y", "t", "on")
    )
    return Recording(path, x, y, t, p, (cameras[0]["width"], cameras[0]["height"]), form="AEDAT 4")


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
