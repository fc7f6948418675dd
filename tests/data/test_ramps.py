import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat
from support import recordings

from respike.data.pulses.ramps import read_ramps
from respike.errors import InputError

UP = 1e-6 * (10 - 8 * np.exp(-np.arange(30) / 10))
DOWN = 2e-6 + (UP[-1] - 2e-6) * np.exp(-np.arange(24) / 6)
CYCLE = np.r_[UP, DOWN[1:]]
COUNT = np.arange(len(CYCLE))
VOLTS, READ = np.where(len(UP) > COUNT, 2.0, -2.0), np.full(len(CYCLE), 0.1)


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
    "a Keithley 2600": (
        {"Item": COUNT + 1, "Smu1.Time[1][1]": COUNT * 0.08, "Smu1.V[1][1]": READ, "Smu1.I[1][1]": CYCLE * 0.1},
        {},
    ),
    "a Keithley 4200": ({"Time": COUNT * 0.01, "AI": CYCLE * 0.1, "AV": READ, "BI": CYCLE * -0.1, "BV": 0 * READ}, {}),
    "a pulse unit": ({"TimeOutput": COUNT * 1e-3, "VMeasCh1": READ, "IMeasCh1": CYCLE * 0.1}, {}),
    "a transistor": ({"GateV": VOLTS, "GateI": COUNT * 1e-13, "DrainV": READ, "DrainI": CYCLE * 0.1}, {}),
    "a transistor in symbols": ({"Vg": VOLTS, "Vd": READ, "Id": CYCLE * 0.1, "Ig": COUNT * 1e-13}, {}),
    "the pulse after its row's reading": ({"Vpulse": np.r_[VOLTS[1:], -2], "G (S)": CYCLE}, {}),
    "pulses of one sign": ({"Amplitude (V)": np.where(VOLTS > 0, 1.1, 3), "G (S)": CYCLE}, {}),
    "currents of writes and reads": (
        {"V (V)": np.c_[VOLTS, READ].ravel()[1:], "I (A)": np.c_[CYCLE * VOLTS * 7, CYCLE * 0.1].ravel()[1:]},
        {},
    ),
    "writes, rests and reads": (
        {
            "V": np.c_[VOLTS, 0 * READ, READ].ravel()[2:],
            "I": np.c_[CYCLE * VOLTS * 7, 0 * READ, CYCLE * 0.1].ravel()[2:],
        },
        {},
    ),
    "plain reads without a width": (
        {
            "Resistance": np.repeat(1 / CYCLE, 3),
            "Amplitude (V)": np.c_[VOLTS, READ, READ].ravel(),
            "Pulse width (s)": np.tile([1e-4, 0, 0], 53),
        },
        {},
    ),
    "a sampled waveform": (
        {
            "V": np.c_[VOLTS, VOLTS, 0 * READ, READ, READ].ravel(),
            "I": np.c_[CYCLE * VOLTS, CYCLE * VOLTS, 0 * READ, CYCLE * 0.1, CYCLE * 0.1].ravel(),
        },
        {},
    ),
    "reads by name": (
        {"index": np.arange(106), "op": ["write", "read"] * 53, "G (S)": np.c_[9 * CYCLE, CYCLE].ravel()},
        {},
    ),
    "counted back down": ({"pulse": np.r_[0:30, 28:5:-1], "G (S)": CYCLE}, {}),
    "points from a figure": ({"G (S)": CYCLE, "Pulse #": COUNT + 0.2 * np.sin(COUNT)}, {}),
    "points without a header": ({"x": COUNT + 0.2 * np.sin(COUNT), "y": CYCLE}, {"header": False}),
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


def assert_reads(ramps, up, down):
    for found, expected in (ramps.up, up), (ramps.down, down):
        assert [len(ramp.pulse) for ramp in found] == list(map(len, expected))
        for ramp, values in zip(found, expected, strict=True):
            assert_allclose(ramp.conductance, values)


@pytest.mark.parametrize("cycles", [1, 4, 40])
@pytest.mark.parametrize(
    ("header", "head"),
    [
        ("", ""),
        ("chip A\n", "{name},"),
        ("", "{number},1.5,"),
        ("name," + ",".join(map(str, range(30))) + "\n", "{name},"),
    ],
)
def test_ramps_may_run_along_the_rows(tmp_path, cycles, header, head):
    rows = [("rise", UP), ("fall", DOWN)] * cycles
    lines = [head.format(name=name, number=n) + ",".join(map(str, row)) for n, (name, row) in enumerate(rows, 1)]
    (tmp_path / "a.csv").write_text(header + "\n".join(lines))
    assert_reads(read_ramps(tmp_path / "a.csv"), [UP] * cycles, [DOWN] * cycles)


@settings(max_examples=15)
@given(count=st.integers(5, 60), spread=st.sampled_from([0, 0.01, 0.2]), seed=st.integers(0, 99))
def test_a_matrix_and_its_transpose_give_the_same_ramps(count, spread, seed):
    rng = np.random.default_rng(seed)
    matrix = rng.normal(np.outer(UP, rng.normal(1, spread, count)), 2e-8)
    for readings in matrix, matrix.T:
        assert_reads(read_ramps(readings), matrix.T, [])


def test_a_span_of_columns_leaves_the_settings_out(tmp_path):
    np.savetxt(tmp_path / "a.txt", [[3, 2, *UP * 1e6]] * 6)
    assert_reads(read_ramps(tmp_path / "a.txt", columns=["3-32"], unit="uS"), [UP] * 6, [])
    with pytest.raises(InputError, match="1 to 32"):
        read_ramps(tmp_path / "a.txt", columns=["3-55"])


def save_hdf5(path, **variables):
    """As MATLAB's `save -v7.3`: a header of 512 bytes, and each array transposed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            file[name] = np.atleast_2d(values).T
        file["note"] = np.array([[104], [105]], np.uint16)
        file["note"].attrs["MATLAB_class"] = np.bytes_("char")


ARRAYS = {
    "row.mat": lambda path: savemat(path, {"G": CYCLE, "note": "hi"}),
    "two.mat": lambda path: savemat(path, {"R_up": 1 / UP, "R_down": 1 / DOWN}, do_compression=True),
    "struct.mat": lambda path: savemat(path, {"data": {"t": COUNT * 0.1, "I": CYCLE * 0.2, "Vread": 0.2}}),
    "cell.mat": lambda path: savemat(path, {"ramps": np.array([UP, DOWN], object)}),
    "hdf5.mat": lambda path: save_hdf5(path, data=np.c_[COUNT, CYCLE]),
    "trace.npy": lambda path: np.save(path, CYCLE),
    "rows.npy": lambda path: np.save(path, [COUNT, CYCLE]),
    "named.npz": lambda path: np.savez(path, pulse=COUNT, G_uS=CYCLE * 1e6),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_files_of_arrays_give_the_same_ramps(tmp_path, name):
    ARRAYS[name](tmp_path / name)
    assert_reads(read_ramps(tmp_path / name), [UP], [DOWN])


@pytest.mark.parametrize(
    ("content", "cause"),
    [(np.array([{}]), "objects"), (np.ones((3, 4, 5)), "3 dimensions"), (np.array(["a"]), "no array")],
)
def test_an_array_that_holds_no_ramps_is_refused(tmp_path, content, cause):
    np.save(tmp_path / "a.npy", content)
    with pytest.raises(InputError, match=cause):
        read_ramps(tmp_path / "a.npy")


@given(name=st.sampled_from(list(ARRAYS)), share=st.floats(0, 0.9))
def test_a_file_of_arrays_that_was_cut_short_is_refused_or_read(tmp_path_factory, name, share):
    path = tmp_path_factory.getbasetemp() / name
    ARRAYS[name](path)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    try:
        assert_allclose(read_ramps(path).up[0].conductance, UP)
    except InputError as error:
        assert name in str(error)


SWEEP = np.r_[1:21, 19:0:-1] / 20
DELAY = np.r_[-50:0:5, 5:55:5]
WINDOW = 40 * np.sign(DELAY) * np.exp(-np.abs(DELAY) / 20)
LOG_TIME = np.geomspace(1, 1e4, 30)
OTHERS = [
    ("retention", {"time (s)": np.arange(24) * 10, "G (S)": DOWN}),
    ("retention", {"t (min)": np.arange(30), "R (ohm)": 1 / UP}),
    ("retention", {"Time": np.arange(24) * 0.1, "V": READ[:24], "I": DOWN * 0.1}),
    ("retention", {"Time (s)": LOG_TIME, "G1 (S)": UP, "G2 (S)": 9 * UP}),
    ("retention", {"": LOG_TIME, " ": UP}),
    ("retention", {"Resistance": 1 / DOWN, "Amplitude (V)": READ[:24], "Pulse width (s)": 0 * DOWN}),
    ("endurance", {"cycle": np.arange(30), "HRS (ohm)": 9 / UP, "LRS (ohm)": 1 / UP}),
    ("endurance", {"Cycle number": np.arange(24) * 100, "G (S)": DOWN}),
    ("endurance", {"G (S)": np.c_[UP, UP + 1e-4].ravel()}),
    ("endurance", {"Vpulse": [2, -2] * 30, "G (S)": np.c_[UP, UP + 1e-4].ravel()}),
    ("I-V sweep", {"V (V)": SWEEP, "I (A)": 1e-5 * np.sinh(3 * SWEEP), "R (ohm)": 1e5 * SWEEP / np.sinh(3 * SWEEP)}),
    ("I-V sweep", {"V1": np.r_[SWEEP, 0, -SWEEP], "I1": 1e-5 * np.sinh(3 * np.r_[SWEEP, 0, -SWEEP])}),
    ("I-V sweep", {"": SWEEP, " ": 0.02 * np.sinh(3 * SWEEP)}),
    ("growing pulses", {"Pulse amplitude (V)": np.linspace(1, 2, 30), "G (S)": UP}),
    ("growing pulses", {"Vpulse": np.linspace(3, 3.5, 30), "Vread": READ[:30], "I (A)": UP * 0.1}),
    ("growing pulses", {"V": np.c_[np.linspace(1, 2, 30), READ[:30]].ravel(), "I": np.repeat(UP, 2) * 0.1}),
    ("width changes", {"Vpulse": VOLTS[:30], "width (us)": np.arange(1, 31), "G (S)": UP}),
    ("STDP", {"dt (ms)": DELAY, "dG/G (%)": WINDOW}),
    ("STDP", {"\u0394t": DELAY, "G (uS)": 50 + WINDOW}),
    ("STDP", {"": DELAY, " ": WINDOW}),
    ("temperature", {"Temp (K)": 200 + 5 * np.arange(30), "G (S)": UP}),
]


@pytest.mark.parametrize(("kind", "columns"), OTHERS)
def test_another_measurement_is_refused_by_its_name(tmp_path, kind, columns):
    with pytest.raises(InputError, match=f"a.csv: seems to be [^:]*{kind}"):
        read_ramps(save(tmp_path / "a.csv", columns))


def test_growing_pulses_are_read_by_force_with_a_doubt(tmp_path):
    ramps = read_ramps(save(tmp_path / "a.csv", {"Vpulse": np.linspace(1, 2, 30), "G (S)": UP}), force=True)
    assert_reads(ramps, [UP], [])
    assert "growing pulses" in ramps.doubts[0]


def test_columns_of_voltages_without_a_header_are_not_fitted(tmp_path):
    path = save(tmp_path / "a.csv", {"a": VOLTS / 2, "b": READ, "c": CYCLE * 1e4}, header=False)
    with pytest.raises(InputError, match=r"--columns 3, and --read-voltage 0\.1"):
        read_ramps(path)


def test_a_log_gives_each_address_its_own_ramps_and_the_pulses(tmp_path):
    columns = {"Wordline": [1] * 106, "Bitline": [1, 2] * 53, "Resistance": 1 / np.c_[CYCLE, 2 * CYCLE].ravel()}
    ramps = read_ramps(
        save(tmp_path / "a.csv", columns | {"Amplitude (V)": np.repeat(VOLTS, 2), "width (us)": [5] * 106})
    )
    assert_reads(ramps, [UP, 2 * UP], [DOWN, 2 * DOWN])
    assert (ramps.down[0].pulse[-1], ramps.down[0].setting) == (23, (-2, 5e-6))


def test_ramps_under_other_pulses_are_left_out_with_a_doubt(tmp_path):
    columns = {"Vpulse": np.r_[VOLTS, VOLTS[1:], [3] * 9], "G (S)": np.r_[CYCLE, CYCLE[1:], UP[3::3]]}
    ramps = read_ramps(save(tmp_path / "a.csv", columns))
    assert (len(ramps.up), len(ramps.down)) == (2, 2)
    assert "only the ramps at 2 V" in ramps.doubts[0]


def test_a_mirrored_depression_needs_its_option(tmp_path):
    two = save(tmp_path / "a.csv", {"G (S)": UP}), save(tmp_path / "b.csv", {"G (S)": DOWN[::-1]})
    for paths in two, [save(tmp_path / "c.csv", {"LTP (S)": UP, "LTD (S)": DOWN[::-1]})]:
        with pytest.raises(InputError, match=r"NeuroSim.*--mirrored"):
            read_ramps(*paths)
        assert_reads(read_ramps(*paths, mirrored=True), [UP], [DOWN])


@settings(max_examples=20)
@given(noise=st.sampled_from([0, 3e-8, 1e-7]), seed=st.integers(0, 99), ends_low=st.booleans())
def test_a_reset_in_one_pulse_is_a_ramp_of_two_readings(noise, seed, ends_low):
    trace = np.r_[np.tile(UP, 3), UP[: int(ends_low)]]
    ramps = read_ramps(np.random.default_rng(seed).normal(trace, noise))
    assert [len(ramp.pulse) for ramp in [*ramps.up, *ramps.down]] == [30] * 3 + [2] * (2 + ends_low)


@pytest.mark.parametrize(
    ("readings", "doubt"),
    [
        ({"G (S)": np.repeat(UP, 3)}, "only once in 3 rows"),
        ({"G (S)": np.where(COUNT == 12, 1e-3, CYCLE)}, "1 wild reading"),
        ({"G1 (S)": UP, "G2 (S)": UP * 0 + 1e-6}, "50% of the readings were left out"),
        (np.c_[np.arange(24) * 10, DOWN], "if it is a time"),
        ({"time (s)": np.arange(30) * 0.1, "G (S)": UP}, "may be a retention test"),
    ],
)
def test_what_may_have_been_misread_is_a_doubt(readings, doubt):
    assert doubt in " ".join(read_ramps(readings).doubts)


def test_the_plateau_after_an_abrupt_reset_is_no_slow_start():
    trace = np.tile(np.r_[UP, np.full(20, UP[0])], 3)
    ramps = read_ramps(np.random.default_rng(0).normal(trace, 5e-8))
    assert_allclose([len(ramp.pulse) for ramp in ramps.up], 30, atol=1)
