import hashlib
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import recordings

from respike.data.accelerations import Accelerations, motionsense
from respike.errors import InputError, MissingData
from respike.system.console import notice

G = np.round(np.random.default_rng(0).normal([0.1, 0.9, -0.3], 0.15, (12, 3)), 4)
LABELS = ["still"] * 6 + ["walk"] * 6


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("RESPIKE_DATA", str(tmp_path / "my data"))
    monkeypatch.setenv("RESPIKE_CACHE", str(tmp_path / "my cache"))
    notice.cache_clear()


def text(header, row, scale=1, rows=range(12)):
    """`row` is a format with the fields n, x, y, z and label."""
    lines = [row.format(n=n, label=LABELS[n], **dict(zip("xyz", scale * G[n], strict=True))) for n in rows]
    return "\n".join([header, *lines]) + "\n"


def load(tmp_path, content, **keys):
    """From the text of one file, or from a dictionary of files."""
    for name, file in (content if isinstance(content, dict) else {"log.csv": content}).items():
        (path := tmp_path / "logs" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(file, encoding="utf-8")
    view = Accelerations("mine", path=str(tmp_path / "logs" if isinstance(content, dict) else path), **keys)
    view.locate()
    return view.load()


def assert_holds(data, rows=range(12), names=("still", "walk")):
    g, labels = (np.concatenate([getattr(part, key) for part in (data.train, data.test)]) for key in ("g", "labels"))
    rows, order = sorted(rows, key=lambda row: G[row, 0]), g[:, 0].argsort()
    assert_allclose(g[order], G[rows], atol=1e-9)
    assert [data.classes[label] for label in labels[order]] == [names[row // 6] for row in rows]


SI = 9.80665
FORMS = {
    "plain": text("x,y,z,label", "{x},{y},{z},{label}"),
    "other order": text("Activity,time,AccelZ,AccelY,AccelX", " {label},{n},{z},{y},{x}"),
    "stated unit": text(",".join(f"Acceleration {a} (m/s²)" for a in "xyz") + ",class", "{x},{y},{z},{label}", SI),
    "unit by size": text("x-axis,y-axis,z-axis,label", "{x},{y},{z},{label}", SI),
    "milli-g": text("A_X [mg]\tA_Y [mg]\tA_Z [mg]\tlabel", "{x}\t{y}\t{z}\t{label}", 1000),
    "capital g": text("accX(G),accY(G),accZ(G),label", "{x},{y},{z},{label}"),
    "units in cells": text("x,y,z,label", "{x} m/s2,{y} m/s2,{z} m/s2,{label}", SI),
    "german": text("Zeit;gFx;gFy;gFz;Tätigkeit", "{n};{x};{y};{z};{label}").replace(".", ","),
    "with a gyroscope": text("gx,gy,gz,ax,ay,az,mag_x,mag_y,mag_z,gt", "{z},{x},{y},{x},{y},{z},1.5,2.5,3.5,{label}"),
    "gravity apart": text(
        "gravity.x,gravity.y,gravity.z,userAcceleration.x,userAcceleration.y,userAcceleration.z,label",
        "{x},0.0,{z},0.0,{y},0.0,{label}",
    ),
    "no header": text("", "{n},{x},{y},{z},{label}"),
    "closing semicolons": text("", "33,{label},4910596232600{n},{x},{y},{z};", SI),
    "dates": text("when,x,y,z,label", "2024-05-01 10:00:{n:02},{x},{y},{z},{label}"),
    "mixed case": text("x,y,z,label", "{x},{y},{z},{label}").replace("walk", "Walk. ", 2),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_logging_gives_the_same_readings_in_g(tmp_path, form):
    data = load(tmp_path, FORMS[form])
    assert_holds(data)
    assert (len(data.test), data.incomplete_rows) == (2, 0)


def test_a_workbook_with_numbered_classes_reads_like_text(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Session 4"], ["x (g)", "y (g)", "z (g)", "class"], *([*g, n // 6] for n, g in enumerate(G))]:
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert_holds(Accelerations("mine", path=str(tmp_path / "log.xlsx")).load(), names="01")


def test_a_class_called_std_is_not_taken_for_a_closing_statistic(tmp_path):
    content = text("label,x,y,z", "{label},{x},{y},{z}").replace("walk", "std")
    assert_holds(load(tmp_path, content), names=("still", "std"))


@pytest.mark.parametrize("names", [("a/still/ann.csv", "a/walk/ann.tsv"), ("still_01.csv", "walk (2).csv")])
def test_classes_come_from_folders_or_file_names_and_each_file_has_its_own_unit(tmp_path, names):
    files = text("x,y,z", "{x},{y},{z}", 1, range(6)), text("x,y,z", "{x},{y},{z}", SI, range(6, 12))
    assert_holds(load(tmp_path, {**dict(zip(names, files, strict=True)), "README.txt": "Recorded in May"}))


def test_a_split_of_the_users_own_is_kept(tmp_path):
    rows = {"train.csv": range(2, 10), "test.csv": [0, 1, 10, 11]}
    data = load(tmp_path, {name: text("x,y,z,label", "{x},{y},{z},{label}", 1, part) for name, part in rows.items()})
    assert sorted(data.test.g[:, 0]) == sorted(G[rows["test.csv"], 0])


@given(
    gaps=st.dictionaries(
        st.sampled_from([0, 1, 4, 7, 10, 11]), st.sampled_from(["x", "z", "xy", "xyz", "l"]), min_size=1
    ),
    mark=st.sampled_from(["", "NA", "nan", "#N/A", "-", "NULL"]),
    order=st.sampled_from(["xyzl", "lxyz", "nxyzl", "dlxyz"]),
)
def test_rows_with_missing_values_are_counted_wherever_they_stand(tmp_path_factory, gaps, mark, order):
    lines = [",".join(order).replace("l", "label")]
    for n, g in enumerate(G):
        cells = {"n": n, "d": f"2024-05-01T10:00:{n:02}", "l": LABELS[n], **dict(zip("xyz", g, strict=True))}
        lines.append(",".join(mark if key in gaps.get(n, "") else str(cells[key]) for key in order))
    data = load(tmp_path_factory.mktemp("gaps"), "\n".join(lines))
    assert_holds(data, set(range(12)) - gaps.keys())
    assert data.incomplete_rows == len(gaps)


def test_missing_values_are_reported_also_from_the_cache(tmp_path, capsys):
    load(tmp_path, FORMS["plain"].replace(str(G[3, 1]), ""))
    capsys.readouterr()
    notice.cache_clear()
    assert "without 1 that lack" in Accelerations("mine", path=str(tmp_path / "logs" / "log.csv")).locate().origin
    assert "left out 1 of 12 rows" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "cause", "keys"),
    [
        (text("x,y,z,label", "{x},{y},{z},{label}", 256), "data.unit", {"unit": 256.0}),
        (text("x (LSB),y (LSB),z (LSB),label", "{x},{y},{z},{label}", 8), "'LSB'", {"unit": 8.0}),
        (text("a,b,c,d,label", "0.5,{x},{y},{z},{label}"), "data.axes", {"axes": ("b", 3, "D")}),
        (
            text("hip x,hip y,hip z,arm x,arm y,arm z,label", "{x},{y},{z},1,2,3,{label}"),
            "data.axes",
            {"axes": (1, 2, 3)},
        ),
        (text("gyro_x,gyro_y,gyro_z,label", "{x},{y},{z},{label}"), "data.axes", {"axes": (1, 2, 3)}),
        (text("x,y,z,phone,doing", "{x},{y},{z},mine,{label}"), "data.label", {"label": "doing"}),
    ],
)
def test_what_a_file_leaves_open_is_asked_for_and_the_key_settles_it(tmp_path, content, cause, keys):
    with pytest.raises(InputError, match=f"log.csv: .*{cause}"):
        load(tmp_path, content)
    assert_holds(load(tmp_path, content, **keys))


@pytest.mark.parametrize(
    ("content", "keys", "cause"),
    [
        (FORMS["plain"].replace(str(G[3, 1]), "0.9o"), {}, "line 5, column 'y': '0.9o' is not a number"),
        (FORMS["plain"].replace("walk", "still"), {}, "'still' is the only class"),
        (FORMS["plain"], {"label": "activity"}, "no filled column 'activity'"),
        (FORMS["plain"], {"classes": ("walk", "run")}, "no class 'run'"),
        (FORMS["plain"], {"axes": (1, 2, "x")}, "twice"),
        ("x,y,z,label\n" + "".join(f"0.1,1.0,0.2,{n}\n" for n in range(60)), {}, "more than 50 classes"),
        (FORMS["plain"].replace("walk", "GYR").replace("still", "ACC"), {}, "rows of several sensors"),
        ({"notes.pdf": ""}, {}, "holds no tables"),
    ],
)
def test_what_cannot_be_used_is_refused_with_the_cause(tmp_path, content, keys, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, content, **keys)


def test_a_split_by_subject_keeps_people_apart_and_its_folds_test_everyone():
    folds = [Accelerations("motionsense", draw=5000, split_by="subject", fold=fold).load() for fold in range(1, 6)]
    assert not any(set(data.train.people) & set(data.test.people) for data in folds)
    assert len({person for data in folds for person in data.test.people}) == 24


def test_a_split_by_subject_needs_people(tmp_path):
    with pytest.raises(MissingData, match=r"data\.subject"):
        load(tmp_path, FORMS["plain"], split_by="subject")
    rows = [f"{line},{'ann' if n % 2 else 'bob'}" for n, line in enumerate(FORMS["plain"].splitlines()[1:])]
    data = load(tmp_path, "\n".join(["x,y,z,label,User ID", *rows]), split_by="subject")
    assert sorted(data.test.g[:, 0]) in (sorted(G[::2, 0]), sorted(G[1::2, 0]))


@given(st.floats(-5, 5), st.integers(1, 8))
def test_the_converter_picks_the_nearest_level(g, bits):
    middles = np.linspace(-2, 2, 2 ** (bits + 1) + 1)[1::2]
    view = Accelerations("mine", bits=bits)
    assert middles[view.levels(np.array(g))] == view.quantised(np.array(g))
    assert abs(view.quantised(np.array(g)) - g) == pytest.approx(abs(middles - g).min())


@pytest.fixture
def publisher(loopback, monkeypatch):
    """An archive that passes for MotionSense, on loopback."""
    root, _, address = loopback
    header = ",attitude.roll,gravity.x,gravity.y,gravity.z,userAcceleration.x,userAcceleration.y,userAcceleration.z"
    trials = {"sit_5": range(3), "std_6": range(3, 6), "wlk_7": range(6, 12), "jog_9": range(12)}
    with zipfile.ZipFile(path := root / "A_DeviceMotion_data.zip", "w") as archive:
        for trial, rows in trials.items():
            archive.writestr(f"A_DeviceMotion_data/{trial}/sub_1.csv", text(header, "{n},3,{x},0,{z},0,{y},0", 1, rows))
            archive.writestr(f"__MACOSX/A_DeviceMotion_data/{trial}/._sub_1.csv", b"\0\5")

    monkeypatch.setattr(motionsense, "_PUBLISHER", address)
    monkeypatch.setattr(motionsense, "_SHA256", hashlib.sha256(path.read_bytes()).hexdigest())
    return path


def test_motionsense_is_downloaded_on_first_use_and_reads_the_same_unpacked(publisher, tmp_path):
    view = Accelerations("motionsense")
    assert "downloaded on first use" in view.preview()[1] and not (tmp_path / "my data").exists()
    source = view.locate()
    assert source.basis == "stand-in"
    assert_holds(view.load())
    zipfile.ZipFile(publisher).extractall(tmp_path / "unpacked")
    for place in tmp_path / "unpacked", publisher:
        assert Accelerations("motionsense", path=str(place)).locate().checksum == source.checksum


def test_after_a_wrong_checksum_a_generated_gait_stands_in_until_a_fetch_works(publisher, capsys):
    sound, view = publisher.read_bytes(), Accelerations("motionsense", draw=1000)
    publisher.write_bytes(sound[:-1])
    assert view.locate().basis == "synthetic"
    assert "respike data fetch motionsense" in capsys.readouterr().err
    with pytest.raises(InputError, match="wrong checksum"):
        view.fetch()
    publisher.write_bytes(sound)
    view.fetch()
    assert_holds(view.load())


def test_the_real_motionsense_has_its_people_its_rows_and_gravity():
    data = Accelerations("motionsense", path=str(recordings("motionsense"))).load()
    assert (len(data.train) + len(data.test), len(set(data.train.people))) == (989_493, 24)
    assert np.median(np.linalg.norm(data.train.g[data.train.labels == 0], axis=1)) == pytest.approx(1, abs=0.02)


def test_a_published_file_of_motionsense_also_reads_as_a_users_own(tmp_path):
    content = (recordings("formats") / "motionsense_wlk_15_sub_1.csv").read_text()
    columns = np.loadtxt(content.splitlines()[1:], delimiter=",")
    data = load(tmp_path, {"a/1.csv": content, "b/1.csv": content})
    assert_array_equal(
        np.unique(np.vstack([data.train.g, data.test.g]), axis=0),
        np.unique(columns[:, 4:7] + columns[:, 10:13], axis=0),
    )


def by_class(names, header="x,y,z", row="{x},{y},{z}", scale=1):
    """Two files, with the rows of the first class and of the second."""
    return {name: text(header, row, scale, rows) for name, rows in zip(names, (range(6), range(6, 12)), strict=True)}


def steady(header, row):
    return "\n".join([header, *(row.format(n=n / 1000) for n in range(12))])


def with_pose(content):
    """A column whose two words change within the file."""
    header, *rows = content.splitlines()
    return "\n".join([f"{header},pose", *(f"{row},{('flat', 'upright')[n % 2]}" for n, row in enumerate(rows))])


@pytest.mark.parametrize(
    "names",
    [
        ("s01_still_acc.csv", "s02_walk_acc.csv"),
        ("subject1/still/1.csv", "subject2/walk/1.csv"),
        ("session1/still.csv", "session2/walk.csv"),
        ("still/Accelerometer.csv", "walk/Accelerometer.csv"),
    ],
)
def test_persons_sessions_and_sensors_in_a_path_are_no_classes(tmp_path, names):
    assert_holds(load(tmp_path, by_class(names)))


@pytest.mark.parametrize("names", [("still.csv", "walk.csv"), ("still/1.csv", "walk/1.csv")])
def test_a_phones_pose_does_not_displace_activities_in_the_paths(tmp_path, capsys, names):
    assert_holds(load(tmp_path, {name: with_pose(content) for name, content in by_class(names).items()}))
    assert "data.label=pose" in capsys.readouterr().err


@pytest.mark.parametrize(("names", "source"), [(("a.csv", "b.csv"), "names"), (("a/1.csv", "b/1.csv"), "folders")])
def test_classes_that_may_be_in_a_column_or_in_the_paths_are_asked_for(tmp_path, names, source):
    files = {name: with_pose(content) for name, content in by_class(names).items()}
    with pytest.raises(
        InputError, match=f"data.label=pose for 'flat', 'upright', or data.classes_from={source} for 'a'"
    ):
        load(tmp_path, files)
    assert_holds(load(tmp_path, files, classes_from=source), names="ab")
    assert load(tmp_path, files, label="pose").classes == ("flat", "upright")


@pytest.mark.parametrize(
    "names",
    [
        ["ann/walk.csv", "ann/sit.csv", "bob/walk.csv", "bob/sit.csv"],
        ["walk_ann.csv", "walk_bob.csv", "sit_ann.csv", "sit_bob.csv"],
    ],
)
def test_people_never_become_classes_beside_activities(tmp_path, names):
    with pytest.raises(InputError, match=r"data\.classes_from=names"):
        load(tmp_path, dict.fromkeys(names, text("x,y,z", "{x},{y},{z}")))


SIDE_TABLES = {
    "still/Gyroscope.csv": steady("x,y,z", "{n},0.01,0.3"),
    "still/Gravity.csv": steady("x,y,z", "{n},0.01,1.0"),
    "still/Orientation.csv": steady("x,y,z", "{n},0.5,0.8"),
    "still/Linear Acceleration.csv": steady("x,y,z", "{n},0.0,0.0"),
    "still/second.csv": steady("x (rad/s),y (rad/s),z (rad/s)", "{n},0.01,1.0"),
    "still/third.csv": steady("gyro_x,gyro_y,gyro_z", "{n},0.01,1.0"),
    "still/meta/device.csv": "property,value\nversion,1.5\n",
    "still/Metadata.csv": "version,device\n2,phone\n",
    "still/Annotation.csv": "",
    "gyro/still.csv": steady("x,y,z", "{n},0.01,0.3"),
    "people.csv": "age,height,weight\n30,1.8,70.5\n41,1.6,55.5\n25,1.7,66.5\n",
}


@pytest.mark.parametrize("unit", [None, "g"])
@pytest.mark.parametrize("name", SIDE_TABLES)
def test_other_sensors_and_side_tables_are_left_out_with_a_notice(tmp_path, capsys, name, unit):
    files = by_class(["still/Accelerometer.csv", "walk/Accelerometer.csv"]) | {name: SIDE_TABLES[name]}
    assert_holds(load(tmp_path, files, unit=unit))
    assert name in capsys.readouterr().err


def test_of_two_kinds_of_acceleration_the_files_key_chooses(tmp_path):
    files = by_class(["still/TotalAcceleration.csv", "walk/TotalAcceleration.csv"])
    files |= dict.fromkeys(["still/Accelerometer.csv", "walk/Accelerometer.csv"], steady("x,y,z", "{n},0.0,0.0"))
    with pytest.raises(InputError, match=r"data\.files"):
        load(tmp_path, files)
    assert_holds(load(tmp_path, files, files="total*"))


def test_tables_whose_classes_lie_in_a_list_of_ranges_have_no_classes(tmp_path):
    files = by_class(["acc_exp01_user01.txt", "acc_exp02_user01.txt"], "", "{x} {y} {z}")
    files |= {"gyro_exp01_user01.txt": steady("", "{n} 0.01 0.3"), "spans.txt": "1 1 1 1 3\n1 1 2 4 6\n2 1 1 1 6\n"}
    with pytest.raises(InputError, match="no classes found"):
        load(tmp_path, files, unit="g")


@pytest.mark.parametrize(
    ("files", "unit", "cause"),
    [
        (
            by_class(["a/1.csv", "b/1.csv"]) | {"a/2.csv": steady("x,y,z", "{n},0.01,0.3")},
            "g",
            "2.csv.*neither gravity",
        ),
        (
            by_class(["a/1.csv", "b/1.csv"], scale=SI) | {"a/2.csv": steady("x,y,z", "{n},0.01,0.3")},
            "m/s2",
            "no gravity",
        ),
        (by_class(["a/1.csv", "b/1.csv"], scale=SI), "g", "neither gravity"),
        (by_class(["a/1.csv", "b/1.csv"]), "m/s2", "neither gravity"),
        (by_class(["a/1.csv", "b/1.csv"], scale=256), 16384.0, "neither gravity nor motion"),
        (by_class(["a/1.csv", "b/1.csv"], "x (g),y (g),z (g)", scale=SI), None, "neither gravity"),
    ],
)
def test_a_stated_unit_does_not_switch_off_the_check_for_gravity(tmp_path, files, unit, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, files, unit=unit)
    assert load(tmp_path, files, unit=unit, check_gravity=False).classes == ("a", "b")


def test_motion_without_gravity_is_read_with_a_stated_unit_and_a_notice(tmp_path, capsys):
    rows = [f"{0.4 * np.sin(n):.3f},{0.3 * np.cos(n):.3f},0.01,{LABELS[n]}" for n in range(12)]
    assert len(load(tmp_path, "\n".join(["x,y,z,label", *rows]), unit="g").train) == 10
    assert "no gravity" in capsys.readouterr().err


@pytest.mark.parametrize("offset", [128.0, (120.0, 128.0, 136.0)])
def test_unsigned_counts_need_their_offset(tmp_path, offset):
    rows = [f"{x},{y},{z},{label}" for (x, y, z), label in zip(64 * G + offset, LABELS, strict=True)]
    with pytest.raises(InputError, match=r"data\.offset"):
        load(tmp_path, content := "\n".join(["x,y,z,label", *rows]), unit=64.0)
    assert_holds(load(tmp_path, content, unit=64.0, offset=offset))


def test_two_records_on_one_line_are_both_read(tmp_path):
    content = FORMS["closing semicolons"].strip()
    assert_holds(load(tmp_path, content.replace(";\n", ";", 1).replace(";\n", ",;\n", 1)))


def test_a_korean_code_page_is_known_by_the_unit_in_the_header(tmp_path):
    content = text("user,x (m/s²),y (m/s²),z (m/s²),label", "김민준,{x},{y},{z},{label}", SI)
    (tmp_path / "log.csv").write_bytes(content.encode("cp949"))
    assert_holds(Accelerations("mine", path=str(tmp_path / "log.csv")).load())
