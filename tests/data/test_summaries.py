"""What a run says of the user's data, and `respike data show`."""

import os

import numpy as np
import pytest
from brian2 import ms
from PIL import Image
from scipy.io import wavfile

from respike.commands import data as command
from respike.commands import sheets
from respike.data.accelerations import Accelerations
from respike.data.audio import Audio
from respike.data.events import Events
from respike.data.images import Images
from respike.errors import InputError
from respike.system.console import notice


def picture(stem):
    Image.fromarray(np.pad(np.full((4, 2), 200, np.uint8), 2)).save(f"{stem}.png")


def recording(stem):
    """Ten events along a diagonal, 1 ms apart, and ON and OFF in turn."""
    np.save(stem, np.array([(n, n, 1000 * n, n % 2) for n in range(10)], [(field, int) for field in "xytp"]))


def sound(stem):
    """Two tones of equal power, of which one is above what a rate of 8 kHz can hold."""
    time = np.arange(1600) / 16000
    wavfile.write(f"{stem}.wav", 16000, 0.4 * (np.sin(2 * np.pi * 500 * time) + np.sin(2 * np.pi * 6000 * time)))


def table(stem):
    stem.with_suffix(".csv").write_text("x,y,z\n" + "0.1,0.2,1.0\n" * 3 + "0.1,2.5,1.0\n" + "0.1,,1.0\n")


KINDS = {"mnist": picture, "nmnist-raw": recording, "fsdd": sound, "motionsense": table}


@pytest.fixture
def filed(tmp_path, monkeypatch):
    monkeypatch.setenv("RESPIKE_CACHE", str(tmp_path / "the cache"))
    monkeypatch.chdir(tmp_path)
    notice.cache_clear()

    def write_set(write):
        for name in "toy_train/{}/1", "toy_train/{}/2", "toy_test/{}/3":
            for label in "007", r"$\b$":
                (stem := tmp_path / "set" / name.format(label)).parent.mkdir(parents=True, exist_ok=True)
                write(stem)
        (tmp_path / "set" / "paper.pdf").write_bytes(b"stray")
        return str(tmp_path / "set")

    return write_set


@pytest.mark.parametrize("name", KINDS)
def test_every_run_says_what_was_understood_also_from_the_cache(filed, capsys, name):
    data, said = command._settings(name, [f"data.path={filed(KINDS[name])}"]), []
    for _ in range(2):
        notice.cache_clear()
        data.locate()
        said.append(capsys.readouterr().err)
    assert said[0].endswith(said[1]) and data.summary() in said[1]
    assert "paper.pdf" in said[1] and "'toy_train' trains, and 'toy_test' tests" in said[0]
    assert ("'007' 8 + 4" if name == "motionsense" else "'007' 2 + 1") in said[0]


def test_the_share_of_events_that_a_view_drops_is_given_by_cause(filed):
    summary = Events("mine", path=filed(recording), stop=8 * ms, polarity="positive", crop=6).summary()
    assert "70% of the events: 20% outside the time window" in summary  # the last two
    assert "40% of the other polarity" in summary and "10% outside the crop" in summary  # 0, 2, 4 and 6, and then 1
    assert "up to 25% of one recording" in summary


def test_the_share_of_rows_that_a_view_drops_and_clips_is_given(filed):
    path = filed(table)
    assert "which clip 25% of" in Accelerations("mine", path=path).summary()
    summary = Accelerations("mine", path=path, draw=18).summary()
    assert "40% of the rows: 20% without an axis or the class, 20% not drawn" in summary


def test_the_share_of_a_sound_that_the_rate_drops_is_given(filed):
    assert "above 4 kHz (data.rate): on average 50% of" in Audio("mine", path=filed(sound)).summary()


def test_a_file_that_is_replaced_by_one_of_its_size_and_date_is_read_again(filed, tmp_path):
    data = Accelerations("mine", path=filed(table))
    before, file = data.locate(), tmp_path / "set" / "toy_test" / "007" / "3.csv"
    status = file.stat()
    file.write_text(file.read_text().replace("0.2", "0.3"))
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert data.locate().checksum != before.checksum


@pytest.mark.parametrize("name", KINDS)
def test_show_prints_the_summary_and_draws_a_sheet(filed, tmp_path, capsys, name):
    command.main(["show", name, f"data.path={filed(KINDS[name])}"])
    assert "  classes  2, with" in capsys.readouterr().out
    with Image.open(tmp_path / "results" / "data" / f"{name}.png") as sheet:
        assert np.asarray(sheet.convert("L")).std() > 10


def test_the_sheet_shows_what_the_network_gets_under_the_names_of_the_classes(filed):
    data = Images("mine", path=filed(picture), size=4, ink="dark")
    drawn = [axes for axes in sheets.draw(data).axes if axes.images]
    assert len(drawn) == 6 and [axes.get_ylabel() for axes in drawn[::3]] == ["007", r"$\b$"]
    assert np.array_equal(drawn[0].images[0].get_array(), data.load().train_images[0])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["mnist", "data.sise=4"], "nearest valid one is 'data.size'"),
        (["mnist", "seed=1"], "no key of the data"),
        (["data.path=set"], "name a data config"),
        (["mnist", "-o", "sheet.txt", "data.size=4"], "must end in"),
    ],
)
def test_show_refuses_what_it_cannot_use(arguments, cause):
    with pytest.raises(InputError, match=cause):
        command.main(["show", *arguments])
