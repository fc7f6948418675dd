"""WAV files: integers of 8 to 32 bits, floats, A-law and mu-law, in RIFF, RIFX or RF64, with any number of channels."""

import struct
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from respike.data.audio.sounds import LONGEST, Tally
from respike.errors import InputError

SUFFIXES = (".wav", ".wave")

_INTEGER, _FLOAT, _A_LAW, _MU_LAW, _EXTENSIBLE = 1, 3, 6, 7, 0xFFFE
_WIDTHS = {_INTEGER: (1, 2, 3, 4), _FLOAT: (4, 8), _A_LAW: (1,), _MU_LAW: (1,)}  # bytes
_COMPRESSED = {2: "ADPCM", 0x11: "IMA ADPCM", 0x31: "GSM", 0x55: "MP3"}
_OTHER_FORMATS = {b"ID3": "MP3", b"fLaC": "FLAC", b"OggS": "Ogg", b"FORM": "AIFF"}
_BYTE_ORDERS = {b"RIFF": "<", b"RF64": "<", b"BW64": "<", b"RIFX": ">"}
_OPEN_ENDED = 0x7FFF0000  # a recorder that writes to a pipe cannot know the size, and states 0 or a huge one
_RATES = (1_000, 768_000)
_MOST_VALUES = 2**26
_MOST_CHUNKS = 1000


class _Format(NamedTuple):
    code: int
    channels: int
    rate: int
    width: int


def read(path: Path, rate: int, tally: Tally | None = None) -> np.ndarray:
    """One channel at `rate`, with a full scale of 1."""
    values, own_rate = decode(path)
    mixed = _mixed(values)
    wave = _resampled(mixed, own_rate, rate)
    if tally is not None:
        tally.forms[f"{own_rate / 1000:g} kHz in {values.shape[1]} channel(s)"] += 1
        tally.lost.append(max(0, 1 - wave.var() / mixed.var()) if own_rate > rate and mixed.var() else 0)
    return wave.astype(np.float32)


def decode(path: Path) -> tuple[np.ndarray, int]:
    """A row for each instant and a column for each channel, and the rate."""
    with path.open("rb") as file:
        order = _byte_order(path, file.read(12))
        layout, size = _find_data(path, file, order)
        block = layout.channels * layout.width
        if (count := size // block) == 0:
            raise InputError(f"{path}: holds no sound")
        if count > LONGEST * layout.rate or count * layout.channels > _MOST_VALUES:
            raise InputError(
                f"{path}: {count / layout.rate:,.1f} s in {layout.channels} channel(s) is above the limit of "
                f"{LONGEST} s or {_MOST_VALUES:,} values; cut it into one file for each sound"
            )
        values = _values(file.read(count * block), layout, order)
    if not (np.abs(values) < 1e30).all():
        raise InputError(f"{path}: holds values that are infinite or not a number")
    return values.reshape(count, layout.channels), layout.rate


def _byte_order(path: Path, head: bytes) -> str:
    if head[:4] in _BYTE_ORDERS and head[8:] == b"WAVE":
        return _BYTE_ORDERS[head[:4]]
    for mark, name in _OTHER_FORMATS.items():
        if head.startswith(mark):
            raise InputError(f"{path}: is {name} under the name of a WAV file; convert it to WAV")
    raise InputError(f"{path}: is {'not a WAV file' if head else 'empty'}")


def _find_data(path: Path, file: BinaryIO, order: str) -> tuple[_Format, int]:
    """The format and the size of the samples. The file is left at their start."""
    layout, long_size, end = None, None, path.stat().st_size
    for _ in range(_MOST_CHUNKS):
        if len(head := file.read(8)) < 8:
            break
        name, size = struct.unpack(f"{order}4sI", head)
        start = file.tell()
        if name == b"data" and layout:
            size = long_size or (size if 0 < size < _OPEN_ENDED else end - start)
            if size > end - start:
                raise InputError(f"{path}: is truncated: it has {end - start:,} of its {size:,} bytes of sound")
            return layout, size
        if name == b"fmt ":
            layout = _format(path, file.read(min(size, 40)), order)
        elif name == b"ds64":
            long_size = int.from_bytes(file.read(16)[8:], "little")
        file.seek(start + size + size % 2)
    raise InputError(f"{path}: is truncated or damaged: it has no format followed by sound")


def _format(path: Path, chunk: bytes, order: str) -> _Format:
    if len(chunk) < 16:
        raise InputError(f"{path}: is truncated or damaged in its format")
    code, channels, rate, _, block, _ = struct.unpack_from(f"{order}HHIIHH", chunk)
    if code == _EXTENSIBLE and len(chunk) >= 28:
        (code,) = struct.unpack_from(f"{order}I", chunk, 24)
    if code not in _WIDTHS:
        raise InputError(f"{path}: is compressed as {_COMPRESSED.get(code, f'format {code}')}; save it as PCM")
    if channels == 0 or block / channels not in _WIDTHS[code]:
        raise InputError(f"{path}: is damaged: it states {block} bytes an instant for {channels} channel(s)")
    if not _RATES[0] <= rate <= _RATES[1]:
        raise InputError(f"{path}: has a rate of {rate:,} Hz, outside {_RATES[0]:,} to {_RATES[1]:,} Hz")
    return _Format(code, channels, rate, block // channels)


def _values(content: bytes, layout: _Format, order: str) -> np.ndarray:
    if layout.code == _FLOAT:
        with np.errstate(invalid="ignore"):
            return np.frombuffer(content, f"{order}f{layout.width}").astype(float)
    octets = np.frombuffer(content, np.uint8)
    if layout.code != _INTEGER:
        return _expanded(layout.code)[octets]
    if layout.width == 1:
        return octets / 128 - 1
    # Samples are aligned to the top of their bytes, so every width can be read as 32 bits.
    words = np.zeros((len(octets) // layout.width, 4), np.uint8)
    words[:, 4 - layout.width :] = octets.reshape(-1, layout.width)[:, :: 1 if order == "<" else -1]
    return words.view("<i4").ravel() / 2**31


def _expanded(law: int) -> np.ndarray:
    """The value of each byte of ITU-T G.711: a sign, 3 bits of exponent and 4 of mantissa."""
    bits = np.arange(256) ^ (0xD5 if law == _A_LAW else 0xFF)
    exponent, mantissa = bits >> 4 & 7, bits & 15
    if law == _A_LAW:
        size = np.where(exponent == 0, 16 * mantissa + 8, (8 * mantissa + 132) << exponent)
    else:
        size = ((8 * mantissa + 132) << exponent) - 132
    return np.where(bits & 128, -size, size) / 2**15


def _mixed(values: np.ndarray) -> np.ndarray:
    """The mean of the channels, or the loudest one if they cancel, as they do when one is wired in reverse."""
    mean, loudest = values.mean(axis=1), values[:, values.std(axis=0).argmax()]
    return loudest if mean.std() * values.shape[1] < loudest.std() / 2 else mean


def _resampled(wave: np.ndarray, rate: int, wanted: int) -> np.ndarray:
    if rate == wanted:
        return wave
    from scipy.signal import resample_poly  # slow to import

    ratio = Fraction(wanted, rate).limit_denominator(2000)  # exact for every usual rate
    return resample_poly(wave, ratio.numerator, ratio.denominator, padtype="mean")
