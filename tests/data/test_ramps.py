import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import recordings

from respike.data.pulses.ramps import read_ramps
from respike.errors import InputError

UP = 1e-6 * (10 - 8 * np.exp(-np.arange(30) / 10))
DOWN = 2e-6 + (UP[-1] - 2e-6) * np.exp(-np.arange(24) / 6)
CYCLE = np.r_[UP, DOWN[1:]]
COUNT = np.arange(len(CYCLE))


def save(path, columns, title="", **options):
    frame = pd.DataFrame({name: pd.Series(values) for name, values in columns.items()})
    if path.suffix == ".xlsx":
        frame.to_excel(path, index=False)
    else:
        path.write_text(title + frame.to_csv(**{"index": False} | options), encoding="utf-8")
    return path


FORMS = {
    "a column for each ramp": ({"up (S)": UP, "down (S)": DOWN}, {}),
    "down first": ({"G1 (nS)": DOWN * 1e9, "G2 (µS)": UP * 1e6}, {}),
    "no header": ({"a": UP, "b": DOWN}, {"header": False}),
    "no header, counted": ({"n": COUNT + 1, "G": CYCLE}, {"header": False, "sep": " "}),
    "capitals": ({"TIME (S)": COUNT * 0.1, "CONDUCTANCE (US)": CYCLE * 1e6}, {}),
    "wide brackets": ({"G\uff08\u03bcS\uff09": CYCLE * 1e6}, {}),
    "one trace": ({"Conductance [mS]": CYCLE * 1e3}, {}),
    "pandas index": ({"G_uS": CYCLE * 1e6}, {"index": True}),
    "resistance": ({"Pulse #": COUNT, "R (kΩ)": 1e-3 / CYCLE}, {"sep": ";", "decimal": ","}),
    "resistance without a unit": ({"time": COUNT * 0.1, "Resistance": 1 / CYCLE}, {}),
    "unit in the title": ({"ramp 1": UP * 1e6, "ramp 2": DOWN * 1e6}, {"title": "Conductance (uS)\n"}),
    "voltage in the header": ({"I (uA) @ 200 mV": CYCLE * 0.2e6}, {}),
    "voltage in the title": ({"Current (A)": CYCLE * 0.2}, {"title": "Pulses at 2 V\nRead voltage: 0.2 V\n"}),
    "voltage in a column": ({"Vpulse (V)": COUNT * 0 + 2, "Vread (V)": COUNT * 0 - 0.1, "I (A)": CYCLE * -0.1}, {}),
    "current of the other sign": ({"I (A)": CYCLE * -0.1}, {"title": "Vread = 0.1 V\n"}),
    "count starts again": ({"pulse": np.r_[0:30, 0:24], "G (S)": np.r_[UP, DOWN]}, {}),
    "newest first": ({"pulse": COUNT[::-1], "G (S)": CYCLE[::-1]}, {}),
    "a count for each ramp": ({"n1": np.r_[1:31], "G1 (S)": UP, "n2": np.r_[31:55], "G2 (S)": DOWN}, {}),
    "other columns": ({"T (K)": COUNT * 0 + 300, "G (S)": CYCLE, "G std (S)": CYCLE / 9, "note": ["ok"] * 53}, {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_layout_gives_the_same_ramps(tmp_path, form):
    columns, options = FORMS[form]
    ramps = read_ramps(save(tmp_path / "device.csv", columns, **options))
    (up,), (down,) = ramps.up, ramps.down
    assert ramps.in_siemens
    assert_allclose(up.conductance, UP)
    assert_allclose(down.conductance, DOWN)
    assert_array_equal(down.pulse, np.arange(24))


def test_the_notes_say_how_the_file_was_read(tmp_path):
    path = save(tmp_path / "a.csv", {"pulse": COUNT, "R (kOhm)": 1e-3 / CYCLE}, sep=";", decimal=",")
    notes = "\n".join(read_ramps(path).notes)
    for fact in "semicolons", "decimal comma", "resistance in 1000 ohm", "turns at pulse 29", "1 ramp up of 30":
        assert fact in notes


@given(cycles=st.integers(1, 4), seed=st.integers(0, 999), falling_first=st.booleans())
def test_noisy_cycles_are_cut_where_they_turn(tmp_path_factory, cycles, seed, falling_first):
    rise = 1 - np.exp(-np.arange(60) / 12)
    trace = np.tile(np.r_[rise, 1 - rise], cycles)
    trace = 2 + (1 - trace if falling_first else trace) + np.random.default_rng(seed).normal(0, 0.015, len(trace))
    ramps = read_ramps(save(tmp_path_factory.getbasetemp() / "cycles.csv", {"G (uS)": trace}))
    assert len(ramps.up) == len(ramps.down) == cycles
    assert_allclose([ramp.pulse[-1] for ramp in [*ramps.up, *ramps.down]], 60, atol=2)


@pytest.mark.parametrize(("plateau", "depth"), [(600, 1), (0, 0.2)])
def test_a_long_plateau_or_a_weak_return_does_not_hide_the_turn(tmp_path, plateau, depth):
    trace = np.r_[np.linspace(0, 1, 100), np.ones(plateau), 1 - depth * np.linspace(0, 1, 100)[1:]]
    ramps = read_ramps(save(tmp_path / "a.csv", {"G (uS)": np.random.default_rng(0).normal(2 + trace, 0.01)}))
    assert_allclose([len(ramp.pulse) for ramp in [*ramps.up, *ramps.down]], [100 + plateau, 100], atol=3)


def test_turns_can_be_given(tmp_path):
    ramps = read_ramps(save(tmp_path / "a.csv", {"pulse": COUNT + 1, "G (S)": CYCLE}), turns=[27])
    assert_allclose(ramps.up[0].conductance, UP[:27])


def test_a_missing_or_overflowed_reading_still_counts_as_a_pulse(tmp_path):
    readings = np.r_[UP[:3], np.nan, 9.91e37, UP[5:]]
    (ramp,) = read_ramps(save(tmp_path / "a.csv", {"G (S)": readings}, na_rep="NaN")).up
    assert_array_equal(ramp.pulse, np.r_[0:3, 5:30])


def test_a_device_column_separates_interleaved_devices(tmp_path):
    columns = {"device": ["b", "a"] * 30, "pulse": np.repeat(np.arange(30), 2), "G (S)": np.c_[UP, 2 * UP].ravel()}
    assert_allclose([ramp.conductance for ramp in read_ramps(save(tmp_path / "a.csv", columns)).up], [UP, 2 * UP])


def test_swapped_files_are_put_right_only_if_the_unit_is_known(tmp_path):
    ramps = read_ramps(save(tmp_path / "a.csv", {"G (S)": DOWN}), save(tmp_path / "b.xlsx", {"G (S)": UP}))
    assert_allclose(ramps.up[0].conductance, UP)
    assert "taken as DOWN and UP" in ramps.notes[-1]
    with pytest.raises(InputError, match="swap the files, or set --unit"):
        read_ramps(save(tmp_path / "a.csv", {"x": DOWN}), save(tmp_path / "b.csv", {"x": UP}))


def test_two_files_in_one_direction_are_refused(tmp_path):
    with pytest.raises(InputError, match="rises in both"):
        read_ramps(*[save(tmp_path / "a.csv", {"G (S)": UP})] * 2)


@pytest.mark.parametrize(
    ("columns", "option", "answer"),
    [
        ({"x": 1e-3 / UP}, "--unit", {"unit": "kOhm"}),
        ({"G (?S)": UP * 1e6}, "--unit", {"unit": "uS"}),
        ({"I (nA)": UP * -1e8}, "--read-voltage", {"read_voltage": -0.1}),
        ({"x": np.arange(30) * 0.25, "y": UP}, "--columns", {"columns": ["2"]}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(tmp_path, columns, option, answer):
    path = save(tmp_path / "a.csv", columns)
    with pytest.raises(InputError, match=option):
        read_ramps(path)
    assert_allclose(read_ramps(path, **answer).up[0].conductance, UP)


@pytest.mark.parametrize(
    ("readings", "reason"),
    [
        (UP[:4], "too short"),
        (np.full(50, 1e-6), "flat"),
        (np.random.default_rng(0).normal(1e-6, 1e-8, 200), "flat"),
        (-UP, "negative"),
    ],
)
def test_a_useless_trace_is_refused_with_the_reason(tmp_path, readings, reason):
    with pytest.raises(InputError, match=rf"a\.csv: .*{reason}"):
        read_ramps(save(tmp_path / "a.csv", {"G (S)": readings}))


def test_a_stuck_device_among_others_is_left_out_and_named(tmp_path):
    ramps = read_ramps(save(tmp_path / "a.csv", {"good (S)": UP, "stuck (S)": np.full(30, 1e-6)}))
    assert len(ramps.up) == 1
    assert any("left out: column 'stuck' is flat" in note for note in ramps.notes)


def test_measured_ramps_of_unequal_length_lose_no_reading():
    path = recordings("memristor") / "crosssim_set.csv"
    ramps, currents = read_ramps(path, read_voltage=0.1), pd.read_csv(path)
    for ramp, name in zip(ramps.up, currents, strict=True):
        assert_allclose(ramp.conductance, currents[name].dropna() / 0.1)


def test_slow_noise_in_a_measured_device_is_no_turn():
    ramps = read_ramps(recordings("memristor") / "gong_et_al.csv")
    assert ([len(ramp.pulse) for ramp in [*ramps.up, *ramps.down]], ramps.in_siemens) == ([1000, 1000], False)
