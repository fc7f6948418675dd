"""What a figure says about its data."""

import numpy as np
import pandas as pd
import pytest

from respike.figures.mesquida2018.rnn import chronogram
from respike.figures.payvand2020.learning import error_and_writes
from respike.figures.querlioz2013.recognition import outputs
from respike.system.drawing import style


@pytest.fixture(autouse=True)
def styled():
    with style():
        yield


@pytest.mark.parametrize(("basis", "title"), [("synthetic", "Generated data"), ("paper", "")])
def test_a_panel_says_when_its_data_are_generated_and_does_not_magnify_noise(basis, title):
    table = pd.DataFrame({"series": "ours", "outputs": [10, 50], "recognition_rate": [0.95, 0.96], "basis": basis})
    (axes,) = outputs(table, {"rate_10": 95, "rate_50": 96, "rate_300": 97}).axes
    assert axes.get_title("left") == title
    assert axes.get_ylim() == (80, 100)


@pytest.mark.parametrize(("basis", "name"), [("synthetic", "generated class 5"), ("stand-in", '"5"')])
def test_a_chirp_is_not_named_as_a_spoken_digit(basis, name):
    spikes = {"place": 0, "word": "5", "seconds": [0.1, 0.2], "channel": 1, "in_bulk": True, "channels": 4}
    (above,) = chronogram(pd.DataFrame(spikes | {"basis": basis}), {}).axes[0].child_axes
    assert [label.get_text() for label in above.get_xticklabels()] == [name]


def test_payvands_panels_name_our_data_and_have_no_curve_from_a_few_clips():
    rules = {"learning": ["continuous", "50 Hz", "10 Hz"], "error": 37.0, "fewer_bound": [1, 20, 90]}
    rules |= dict.fromkeys(("fewer_writes", "error_event_rate", "write_bound", "writes_per_device"), 2)
    table = pd.concat(
        pd.DataFrame(rules | {"series": series, "data": data, "test_recordings": count})
        for series, data, count in (("N-MNIST", "Generated digits", 1000), ("DVS Gesture", "Part of DVS Gesture", 5))
    )
    keys = "continuous", "50", "10", "writes_50", "writes_10"
    many, few, *_ = error_and_writes(table, {f"{name}_{key}": 3 for name in ("nmnist", "gesture") for key in keys}).axes
    assert "Ours: Generated digits" in many.get_title("left")
    drawn = [any(np.isin(37, line.get_ydata()) for line in axes.lines) for axes in (many, few)]
    assert drawn == [True, False]
