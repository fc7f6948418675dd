"""Absurd lengths and steps of Mesquida's and Camisa's protocols are refused before anything runs."""

import pytest
from support import run_of

from respike.errors import InputError

ABSURD = {
    "mesquida2018_cnn": ["train.samples=1000000000000", f"retrain.samples={10**30}"],
    "mesquida2018_cnn_on_chip": ["train.samples=1000000000000"],
    "mesquida2018_rnn": ["train.epochs=100000000", "train.samples=1000000000000", "features.frame=1ns"],
    "mesquida2018_subtraction": ["ticks=100000000", "trials=1000000"],
    "mesquida2018_precision": ["cases=10000000", "filters=1000000"],
    "mesquida2018_comparison": ["cases=10000000"],
    "mesquida2018_macs": ["macs.draws=100000000", "macs.cases=100000000"],
    "mesquida2018_traffic": ["arrays.cases=100000"],
    "camisa2022": ["train.samples=1000000000000"],
    "camisa2022_baseline": ["train.samples=1000000000000"],
    "camisa2022_competition": ["competition.period=1000000s", "model.waveform.shift=1000000s"],
    "camisa2022_pairing": ["delays.step=1ps", "delays.last=1000000s"],
}


@pytest.mark.parametrize(("experiment", "override"), [(name, key) for name, keys in ABSURD.items() for key in keys])
def test_an_absurd_value_is_refused_with_its_key(experiment, override):
    key = override.partition("=")[0]
    with pytest.raises(InputError, match=key.rpartition(".")[2] if "waveform" not in key else "waveform"):
        run_of(f"experiment={experiment}", override)


@pytest.mark.parametrize(
    ("experiment", "override"),
    [
        ("mesquida2018_cnn", "train.samples=100000000"),
        ("mesquida2018_rnn", "train.epochs=5000"),
        ("mesquida2018_macs", "macs.draws=1000"),
        ("camisa2022", "train.samples=1000000000"),
        ("camisa2022_baseline", "train.samples=1000000000"),
    ],
)
def test_the_default_is_short_and_a_long_run_is_known_to_be(experiment, override):
    runs = run_of(f"experiment={experiment}"), run_of(f"experiment={experiment}", override)
    short, long = (run.protocol.estimated_seconds(run.settings) for run in runs)
    assert short < 600 < long
