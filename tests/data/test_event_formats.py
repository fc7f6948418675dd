"""The formats of cameras and of labs, written here from their published layouts."""

import importlib.util
import sys

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import require

from respike.data.events import Events
from respike.errors import InputError
from respike.system.console import notice

EVENTS = [(0, 0, 0, 1), (37, 5, 100, 0), (38, 5, 100, 0), (12, 30, 9000, 1), (59, 39, 70_000, 0)]  # x, y, t, p
X, Y, T, P = np.array(EVENTS).T


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RESPIKE_CACHE", str(tmp_path / "the cache"))
    notice.cache_clear()


@pytest.fixture(scope="module")
def faery():
    require(importlib.util.find_spec("faery"), "needs the extra prophesee")


def filed(folder, name, content, **keys):
    """Settings for a set in which this file both trains and tests."""
    for split in "train", "test":
        (folder / "set" / split / "a").mkdir(parents=True, exist_ok=True)
        (folder / "set" / split / "a" / name).write_bytes(content)
    return Events("mine", path=str(folder / "set"), **keys)


def aedat2(addresses, header=b""):
    return b"#!AER-DAT2.0\r\n" + header + np.column_stack([addresses, T]).astype(">u4").tobytes()


def dvs128(width=128, height=128):
    return (height - 1 - Y) << 8 | (width - 1 - X) << 1 | 1 - P


def test_a_patch_of_a_dvs128_is_pointed_out_and_the_sensor_key_gives_it_whole(tmp_path, capsys):
    filed(tmp_path, "a.aedat", aedat2(dvs128(60, 40))).locate()
    assert "set data.sensor=[60,40]" in capsys.readouterr().err
    for content in aedat2(dvs128(60, 40)), aedat2(dvs128()):
        data = filed(tmp_path, "a.aedat", content, sensor=(60, 40)).load()
        assert (data.train[0].tolist(), data.sensor_size) == (EVENTS, (60, 40, 2))


@pytest.mark.parametrize("chip", ["DVS1280x720SD", "DVS640", "Tmpdiff128StereoPair", "DVS128andCochleaAMS1b", ""])
def test_the_addresses_of_an_unknown_chip_are_never_guessed(tmp_path, chip):
    header = f"# AEChip: ch.unizh.ini.jaer.chip.retina.{chip}\r\n".encode() * bool(chip)
    with pytest.raises(InputError, match=f"{chip or 'names no chip'}.*DVS128 or a DAVIS"):
        filed(tmp_path, "a.aedat", aedat2(Y << 12 | X << 1 | P, header), sensor=(1280, 720)).load()


@given(serial=st.binary(max_size=12).filter(lambda text: b"\n" not in text), marked=st.booleans())
@settings(max_examples=20)
def test_an_aedat2_header_may_hold_control_bytes(tmp_path_factory, serial, marked):
    header = b"# serial: " + serial + b"\r\n" + b"#End Of ASCII Header\r\n" * marked
    assert filed(tmp_path_factory.mktemp("h"), "a.dat", aedat2(dvs128(), header)).load().train[0].tolist() == EVENTS


def dat(events, header=b"% Version 2\n", kind=0):
    rows = [(t % 2**32, p << 28 | y << 14 | x) for x, y, t, p in events]
    return header + bytes([kind, 8]) + np.array(rows, "<u4").tobytes()


def evt2(events, header=b"% evt 2.0\n"):
    words = [(8 << 28 | t >> 6, p << 28 | t % 64 << 22 | x << 11 | y) for x, y, t, p in events]
    return header + np.array(words, "<u4").tobytes()


def evt3(events, header=b"% evt 3.0\n"):
    words = [(0x8000 | t >> 12, 0x6000 | t % 4096, y, 0x2000 | p << 11 | x) for x, y, t, p in events]
    return header + np.array(words, "<u2").tobytes()


PROPHESEE = [("a.dat", dat), ("a.raw", evt2), ("a.raw", evt3)]


@pytest.mark.parametrize(("name", "write"), PROPHESEE)
@pytest.mark.parametrize("start", [0, 0x25 << 12, 0x0A25 << 6, 4094 << 12])  # a first byte of '%', and a late time
def test_prophesee_files_give_back_their_events(faery, tmp_path, name, write, start):
    events = [(x, y, start + t // 10, p) for x, y, t, p in EVENTS]
    assert filed(tmp_path, name, write(events), time_origin="zero").load().train[0].tolist() == events


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.dat", dat(EVENTS, b"% Height 480\n% Version 2\n% Width 640\n", kind=12)),
        ("a.raw", evt2(EVENTS, b"% evt 2.0\n% geometry 640x480\n% end\n")),
        ("a.raw", evt3(EVENTS, b"% format EVT3;height=480;width=640\n% end\n")),
        ("a.csv", b"%geometry:640,480\n" + "".join(f"{x},{y},{p},{t}\n" for x, y, t, p in EVENTS).encode()),
        ("a.txt", b"640 480\n" + "".join(f"{t} {x} {y} {p}\n" for x, y, t, p in EVENTS).encode()),
    ],
    ids=["dat", "evt2", "evt3", "comment", "first line"],
)
def test_the_size_in_a_header_is_the_sensor(faery, tmp_path, name, content):
    data = filed(tmp_path, name, content).load()
    assert (data.train[0].tolist(), data.sensor_size) == (EVENTS, (640, 480, 2))


def test_evt3_vectors_are_read_and_events_before_the_first_time_are_not(faery, tmp_path):
    words = [3, 0x2001, 0x8100, 0x6005, 7, 0x3000 | 1 << 11 | 20, 0x4000 | 0b100000000001, 0x5000 | 0b10]
    data = filed(tmp_path, "a.raw", b"% evt 3.0\n" + np.array(words, "<u2").tobytes(), time_origin="zero").load()
    assert data.train[0].tolist() == [(x, 7, 0x100005, 1) for x in (20, 31, 33)]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.dat", dat(EVENTS)[:-3], "is truncated"),
        ("a.dat", dat(EVENTS[::-1]), "time runs backwards"),
        ("a.dat", dat(EVENTS, kind=14), "triggers"),
        ("a.dat", dat(EVENTS, b"% Date 2020\n"), "bit layout is unknown"),
        ("a.dat", dat(EVENTS, b"% Version 2\n% Width 32\n% Height 32\n"), "outside the sensor of 32 x 32"),
        ("a.dat", bytes(60), "neither Prophesee DAT"),
        ("a.raw", evt2(EVENTS, b"% format EVT21;height=720;width=1280\n"), "EVT 2.1.*metavision_file_to_dat"),
        ("a.raw", evt2(EVENTS, b""), "names no encoding"),
        ("a.raw", b"% evt 3.0\n", "holds no events"),
        ("a.h5", b"anything", "not an HDF5 file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_its_cause(faery, tmp_path, name, content, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        filed(tmp_path, name, content).load()


def test_without_its_reader_a_prophesee_file_names_the_package(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "faery", None)
    with pytest.raises(InputError, match="pip install faery"):
        filed(tmp_path, "a.dat", dat(EVENTS)).load()


@pytest.mark.parametrize(("name", "write"), PROPHESEE)
@settings(max_examples=15)
@given(place=st.floats(0, 1, exclude_max=True), byte=st.integers(0, 255))
def test_a_damaged_byte_never_causes_a_traceback(faery, tmp_path_factory, name, write, place, byte):
    content = bytearray(write(EVENTS))
    content[int(place * len(content))] = byte
    try:
        assert (np.diff(filed(tmp_path_factory.mktemp("events"), name, content).load().train[0]["t"]) >= 0).all()
    except InputError as error:
        assert "\n" not in str(error)


def hdf5(folder, arrays, attributes=None, **options):
    with h5py.File(folder / "scratch.h5", "w") as file:
        for name, values in arrays.items():
            file.create_dataset(name, data=values, **options)
        for (place, key), value in (attributes or {}).items():
            file[place].attrs[key] = value
    return (folder / "scratch.h5").read_bytes()


GROUP = {"events/x": X, "events/y": Y, "events/t": T, "events/p": P}
TABLE = np.array(EVENTS, [("x", "u2"), ("y", "u2"), ("t", "i8"), ("p", "i2")])


@pytest.mark.parametrize(
    ("arrays", "attributes", "keys"),
    [
        (GROUP | {"ms_to_idx": [0, 3]}, {}, {}),
        ({"xs": X, "ys": Y, "ts": T / 1e6, "ps": 2 * P - 1}, {("ts", "units"): "s"}, {}),
        ({"CD/events": TABLE, "EXT_TRIGGER/events": TABLE[["t", "p"]]}, {}, {}),
        (
            {"davis/left/events": np.array([X, Y, T / 1e6, P]).T, "davis/left/imu": np.ones((5, 6))},
            {},
            {"time_unit": "s"},
        ),
        ({"left/events": TABLE, "right/events": TABLE[:2]}, {}, {"group": "left"}),
    ],
)
def test_hdf5_files_give_back_their_events(tmp_path, arrays, attributes, keys):
    content = hdf5(tmp_path, arrays, attributes, compression="gzip")
    assert filed(tmp_path, "a.h5", content, **keys).load().train[0].tolist() == EVENTS


def test_an_hdf5_file_may_state_its_sensor_and_be_compressed_by_a_plugin(tmp_path):
    require(importlib.util.find_spec("hdf5plugin"), "needs the extra hdf5")
    import hdf5plugin

    content = hdf5(tmp_path, GROUP, {("/", "geometry"): np.bytes_("640x480")}, **hdf5plugin.Blosc())
    data = filed(tmp_path, "a.hdf5", content).load()
    assert (data.train[0].tolist(), data.sensor_size) == (EVENTS, (640, 480, 2))


@pytest.mark.parametrize(
    ("arrays", "options", "cause"),
    [
        ({"left/events": TABLE, "right/events": TABLE}, {}, "data.group to one of /left/events, /right/events"),
        ({"frames": np.ones((2, 3, 3))}, {}, "has no group with the arrays"),
        (GROUP | {"events/p": P[:2]}, {}, "differ in length"),
        ({"CD/events": TABLE}, {"compression": 0x8ECF, "allow_unknown_filter": True}, "Prophesee's ECF"),
    ],
)
def test_an_hdf5_file_that_cannot_be_read_says_why(tmp_path, arrays, options, cause):
    with pytest.raises(InputError, match=cause):
        filed(tmp_path, "a.h5", hdf5(tmp_path, arrays, **options)).load()
