import hashlib
import io
import struct
import wave
import zipfile

import h5py
import numpy as np
import pytest
from brian2 import kHz
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import wavfile
from support import recordings

from respike.commands import data as command
from respike.data.audio import Audio, fsdd, ntidigits, wav
from respike.errors import InputError
from respike.system.console import notice


def tone(rate, hertz=440, seconds=0.05):
    return 0.5 * np.sin(2 * np.pi * hertz * np.arange(round(rate * seconds)) / rate)


def pcm(values, rate=8000, width=2):
    """A file as Python's own writer makes it."""
    values = np.reshape(values, (len(values), -1))
    whole = np.rint(values.ravel() * 2 ** (8 * width - 1)).astype(int) + (128 if width == 1 else 0)
    with wave.open(content := io.BytesIO(), "wb") as file:
        file.setparams((values.shape[1], width, rate, 0, "NONE", ""))
        file.writeframes(b"".join(int(value).to_bytes(width, "little", signed=width > 1) for value in whole))
    return content.getvalue()


def riff(samples, code=1, width=2, rate=8000, mark=b"RIFF", before=b"", after=b"", size=None, extension=b""):
    order = ">" if mark == b"RIFX" else "<"
    layout = struct.pack(f"{order}HHIIHH", code, 1, rate, rate * width, width, 8 * width) + extension
    body = b"WAVE" + before + b"fmt " + struct.pack(f"{order}I", len(layout)) + layout
    body += b"data" + struct.pack(f"{order}I", len(samples) if size is None else size) + samples + after
    return mark + struct.pack(f"{order}I", len(body)) + body


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def tidigits(path, **changes):
    keys = {"train": ["man-jr-a-z", "girl-ab-b-o", "boy-cd-a-58992"], "test": ["woman-ef-a-z"]}
    with h5py.File(path, "w") as file:
        for split, names in keys.items():
            file[f"{split}_labels"] = np.array(names, "S")
            for name in names:
                file[f"{split}_addresses/{name}"] = np.array(changes.get("addresses", [63, 0, 7]))
                file[f"{split}_timestamps/{name}"] = np.array(changes.get("timestamps", [0.25, 0.001, 1.5]), "f4")
    return path


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("RESPIKE_DATA", str(tmp_path / "my data"))
    monkeypatch.setenv("RESPIKE_CACHE", str(tmp_path / "my cache"))
    notice.cache_clear()


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("wav") / "sound.wav"


@given(st.sampled_from([8000, 11025, 16000, 22050, 44100, 48000, 96000]), st.integers(1, 4), st.integers(1, 6))
def test_a_tone_reads_alike_at_any_rate_width_and_number_of_channels(scratch, rate, width, channels):
    read = wav.read(put(scratch, pcm(np.tile(tone(rate, seconds=0.02)[:, None], channels), rate, width)), 8000)
    assert np.abs(read[20:140] - tone(8000)[20:140]).max() < 0.01


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_floats_read_as_scipy_wrote_them(scratch, dtype):
    wavfile.write(scratch, 8000, values := np.stack([tone(8000), 3 * tone(8000, 900)], axis=1).astype(dtype))
    assert np.array_equal(wav.decode(scratch)[0], values)


SHORTS = np.array([0, 16384, -32768, 8192], "<i2")
PCM_GUID = bytes.fromhex("0100000000001000800000aa00389b71")


@pytest.mark.parametrize(
    "content",
    [
        riff(SHORTS.astype(">i2").tobytes(), mark=b"RIFX"),
        riff(SHORTS.tobytes(), 0xFFFE, extension=struct.pack("<HHI", 22, 16, 4) + PCM_GUID),
        riff(SHORTS.tobytes(), before=b"bext\3\0\0\0abc\0", after=b"LIST\4\0\0\0INFO"),
        riff(SHORTS.tobytes(), size=0xFFFFFFFF),
        riff(SHORTS.tobytes(), size=0),
        riff(
            SHORTS.tobytes(),
            mark=b"RF64",
            before=b"ds64" + struct.pack("<IQQQI", 28, 0, 8, 4, 0),
            after=b"LIST\4\0\0\0INFO",
            size=0xFFFFFFFF,
        ),
    ],
    ids=["big-endian", "extensible", "other chunks", "piped", "never closed", "RF64"],
)
def test_every_container_gives_the_same_values(scratch, content):
    assert wav.read(put(scratch, content), 8000).tolist() == [0, 0.5, -1, 0.25]


@pytest.mark.parametrize(
    ("code", "octets", "values"),
    [(7, [0xFF, 0x80, 0x00, 0xEF], [0, 32124, -32124, 132]), (6, [0xD5, 0x55, 0xAA, 0xC5], [8, -8, 32256, 264])],
)
def test_telephone_codes_have_the_values_of_g711(scratch, code, octets, values):
    assert (wav.read(put(scratch, riff(bytes(octets), code, 1)), 8000) * 2**15).tolist() == values


def test_a_tone_above_the_new_band_does_not_fold_into_it(scratch):
    assert np.abs(wav.read(put(scratch, pcm(tone(48000, 7000), 48000)), 8000)[20:-20]).max() < 0.005


def test_channels_in_opposite_phase_do_not_cancel(scratch):
    read = wav.read(put(scratch, pcm(np.stack([tone(8000), -tone(8000)], axis=1))), 8000)
    assert np.allclose(read, tone(8000), atol=1e-4)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"ID3\4" + bytes(40), "is MP3"),
        (pcm(tone(8000))[:-100], "is truncated"),
        (pcm(tone(8000))[:30], "damaged in its format"),
        (riff(b""), "holds no sound"),
        (riff(bytes(8), code=0x11), "IMA ADPCM"),
        (riff(bytes(8), rate=0), "rate of 0 Hz"),
        (riff(np.array([0, np.nan], "<f4").tobytes(), 3, 4), "not a number"),
        (riff(bytes(61_000), width=1, rate=1000), "above the limit of 60 s"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name_with_the_cause(scratch, content, cause):
    with pytest.raises(InputError, match=rf"sound\.wav: .*{cause}"):
        wav.read(put(scratch, content), 8000)


@given(st.dictionaries(st.integers(0, 43), st.integers(0, 255), max_size=3), st.integers(0, 124))
def test_any_damage_gives_a_sound_or_a_refusal(scratch, damage, length):
    content = bytes(damage.get(place, byte) for place, byte in enumerate(pcm(tone(8000)[:40])))
    try:
        assert np.isfinite(wav.read(put(scratch, content[: 124 - length]), 8000)).all()
    except InputError as error:
        assert "sound.wav" in str(error)


def test_class_folders_of_mixed_formats_become_one_set(tmp_path, capsys):
    for label, hertz in ("low", 300), ("high é", 2000):
        for number, (rate, width) in enumerate([(8000, 1), (44100, 2), (48000, 3), (16000, 4), (22050, 2)]):
            put(tmp_path / "sounds" / label / f"{number}.WAV", pcm(tone(rate, hertz), rate, width))
    put(tmp_path / "sounds" / "low" / "more.mp3", b"ID3")
    data = Audio("ntidigits", path=str(tmp_path / "sounds"), rate=16 * kHz).load()
    assert (data.classes, len(data.train), len(data.test), data.channels) == (("high é", "low"), 8, 2, None)
    for sound, label in zip(data.train, data.train.labels, strict=True):
        assert np.abs(np.fft.rfft(sound, 16000)).argmax() == pytest.approx([2000, 300][label], abs=5)
    assert "more.mp3" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "path", "cause"),
    [
        ("a/1.flac", ".", "is a FLAC sound: convert it to WAV"),
        ("1.wav", "1.wav", "is one file"),
        ("1.h5", ".", "not an HDF5 file"),
    ],
)
def test_a_given_path_never_falls_back(tmp_path, name, path, cause):
    put(tmp_path / "sounds" / name, b"anything")
    with pytest.raises(InputError, match=cause):
        Audio("ntidigits", path=str(tmp_path / "sounds" / path)).locate()


def test_ntidigits_gives_single_digits_as_spikes_in_time_order(tmp_path):
    audio = Audio("ntidigits", path=str(tidigits(tmp_path / "mine.hdf5")))
    data = audio.load()
    assert (audio.locate().basis, data.classes, data.channels, len(data.train)) == ("subset", ("o", "z"), 64, 2)
    assert data.test[0].tolist() == [(1000, 0), (250_000, 63), (1_500_000, 7)]
    assert data.test.labels.tolist() == [1]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"addresses": [1, 64, 2]}, "the address 64"),
        ({"addresses": [1]}, "1 addresses but 3 timestamps"),
        ({"timestamps": [1, 2, 250_000]}, "from 0 to 60 seconds"),
        ({"addresses": [[1, 2, 3]]}, "has no list 'train_addresses/"),
    ],
)
def test_a_faulty_recording_is_refused_by_its_key(tmp_path, changes, cause):
    with pytest.raises(InputError, match=cause):
        Audio("ntidigits", path=str(tidigits(tmp_path / "mine.hdf5", **changes))).load()


@pytest.fixture
def site(loopback, monkeypatch):
    """A publisher on loopback, with a few sounds that pass for each set."""
    root, requests, address = loopback
    monkeypatch.setattr(ntidigits, "_PUBLISHER", f"{address}/spikes")
    monkeypatch.setattr(ntidigits, "_MD5", hashlib.md5(tidigits(root / "spikes").read_bytes()).hexdigest())
    monkeypatch.setattr(ntidigits, "_SINGLE_DIGITS", (2, 1))

    files = {f"{digit}_ann_{take}.wav": pcm(tone(8000, 300 * digit)) for digit in (1, 2) for take in (4, 5, 6)}
    with zipfile.ZipFile(root / "digits", "w") as archive:
        archive.writestr("fsdd-1.0.10/README.md", "")
        for name, content in files.items():
            archive.writestr(f"fsdd-1.0.10/recordings/{name}", content)
    checksum = hashlib.sha256(b"".join(name.encode() + content for name, content in files.items()))
    monkeypatch.setattr(fsdd, "_ARCHIVE", f"{address}/digits")
    monkeypatch.setattr(fsdd, "_SHA256", checksum.hexdigest())

    return root, requests


def test_fsdd_stands_in_until_ntidigits_is_fetched(site, capsys):
    audio = Audio("ntidigits")
    assert (audio.preview()[0], site[1]) == ("stand-in", [])
    assert [audio.locate().basis for _ in range(2)] == ["stand-in"] * 2
    assert capsys.readouterr().err.count("respike data fetch ntidigits") == 1
    assert (len(audio.load().train), len(audio.load().test), site[1]) == (4, 2, ["/digits"])

    command.main(["fetch", "ntidigits"])
    assert (audio.locate().basis, audio.load().channels, site[1]) == ("paper", 64, ["/digits", "/spikes"])


@pytest.mark.parametrize("cause", ["arrived damaged", "wrong checksum"])
def test_sweeps_stand_in_when_both_downloads_are_bad(site, tmp_path, capsys, cause):
    put(site[0] / "spikes", b"a page that asks to sign in")
    if cause == "arrived damaged":
        put(site[0] / "digits", (site[0] / "digits").read_bytes()[:-30])
    else:
        with zipfile.ZipFile(site[0] / "digits", "a") as archive:
            archive.writestr("fsdd-1.0.10/recordings/3_ann_0.wav", pcm(tone(8000)))
    assert Audio("ntidigits").locate(large_downloads=True).basis == "synthetic"
    assert cause in capsys.readouterr().err.partition("The set fsdd")[2]
    assert not list((tmp_path / "my data").glob("[!.]*"))
    with pytest.raises(InputError, match=cause):
        command.main(["fetch", "fsdd"])


def test_the_real_fsdd_is_known_and_read_as_scipy_reads_it():
    files = sorted(recordings("fsdd").rglob("*.wav"))
    assert fsdd.is_complete(files)
    samples = fsdd.samples(files[0].parent, [file.name for file in files], 0.2)
    assert (len(samples.train), len(samples.test), len(samples.classes)) == (2700, 300, 10)
    for file in files[::100]:
        assert np.array_equal(wav.read(file, 8000) * 2**15, wavfile.read(file)[1])
