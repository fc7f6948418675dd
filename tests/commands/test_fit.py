import json

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx
from support import REPOSITORY, refusal, respike
from support.pulses import DEVICE, assert_recovers, pulsed

from respike.commands.fit import main
from respike.errors import InputError


@pytest.fixture
def measurement(tmp_path):
    up, down = pulsed(**DEVICE)
    pd.DataFrame({"up (uS)": up * 1e6, "down (uS)": down * 1e6}).to_csv(tmp_path / "pulses.csv", index=False)
    return tmp_path / "pulses.csv"


def test_the_command_prints_one_object_and_writes_the_device_and_its_picture(measurement, tmp_path):
    done = respike("fit", measurement, "--output", "new/my device.yaml", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert_recovers(json.loads(done.stdout), DEVICE, within=1e-3)
    assert json.loads(done.stdout)["warnings"] == []
    assert "1 ramp up of 151 readings" in done.stderr
    assert "On/off ratio" in done.stderr

    written = yaml.safe_load((tmp_path / "new/my device.yaml").read_text())
    paper = yaml.safe_load((REPOSITORY / "conf/memristor/querlioz2013.yaml").read_text())
    assert (written.pop("format"), written.keys()) == (1, paper.keys())
    assert written["dispersion"] == paper["dispersion"]
    assert float(written["G_max"].removesuffix("uS")) == approx(40, rel=1e-3)
    assert (tmp_path / "new/my device.png").read_bytes().startswith(b"\x89PNG")


def test_every_way_of_saving_one_measurement_gives_one_answer(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    up, down = np.random.default_rng(0).normal(pulsed(**DEVICE), 3e-7)
    pd.DataFrame({"G up (nS)": up * 1e9, "G down (nS)": down * 1e9}).to_csv("a.csv", sep=";", decimal=",")
    np.savetxt("up.txt", up * -0.1)
    np.savetxt("down.txt", down * -0.1)
    with pd.ExcelWriter("c.xlsx") as book:
        pd.DataFrame({"R (MΩ)": 1e-6 / up}).to_excel(book, sheet_name="set", startrow=2)
        pd.DataFrame({"R (Ω)": 1 / down}).to_excel(book, sheet_name="reset")

    answers = []
    for command in "a.csv", "up.txt down.txt --read-voltage -100mV", "c.xlsx --sheet set --sheet reset":
        main(command.split())
        printed = json.loads(capsys.readouterr().out)
        answers.append([printed[name] for name in [*DEVICE, "rmse"]])
    assert answers[1:] == [approx(answers[0], rel=1e-4)] * 2


@pytest.mark.parametrize("name", ["device.yaml", "device.png"])
def test_an_input_is_never_overwritten(measurement, tmp_path, name):
    content = measurement.read_bytes()
    with pytest.raises(InputError, match="is an input"):
        main([str(measurement.rename(tmp_path / name)), "--output", str(tmp_path / "device.yaml")])
    assert (tmp_path / name).read_bytes() == content


@pytest.mark.parametrize("option", ["--read-voltage=0", "--unit=kg", "--range=5uS,1uS", "--turns=x", "--columns=dwn"])
def test_a_bad_option_is_named(measurement, option):
    with pytest.raises(InputError, match=option.split("=")[0]):
        main([str(measurement), option])


def test_a_refusal_is_one_line_and_writes_nothing(tmp_path):
    (tmp_path / "flat.csv").write_text("G (uS)\n" + "1.5\n" * 20)
    assert "flat.csv: column 'G' is flat" in refusal(respike("fit", "flat.csv", cwd=tmp_path))
    assert [path.name for path in tmp_path.iterdir()] == ["flat.csv"]


def test_figures_of_merit_make_a_device_file(tmp_path, capsys):
    figures = "--states 40,30 --nonlinearity -1.5,-3 --on-off 8 --r-on 2MOhm --cycle-to-cycle 2% --pulse-voltage -2,2"
    main([*figures.split(), "--output", str(tmp_path / "mine.yaml")])
    merit = json.loads(capsys.readouterr().out)["figures_of_merit"]
    assert (merit["states_down"], merit["nonlinearity_up"], merit["cycle_to_cycle"]) == (30, -1.5, 0.02)
    written = yaml.safe_load((tmp_path / "mine.yaml").read_text())
    assert (written["G_max"], written["pulse"]) == ("0.5uS", {"V_p": "-2V", "V_m": "2V"})
