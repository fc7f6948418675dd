import errno
import subprocess
import sys

import numpy as np
import psutil
import pytest
from brian2 import DimensionMismatchError, Network, NeuronGroup, StateMonitor, ms, mV, prefs, second
from support import refusal, respike

from respike.engines import Engine, Stream, builds
from respike.engines.stream import Table
from respike.errors import InputError
from respike.system.files import cache_folder

ENGINES = [Engine("crossbar"), Engine("brian2", "numpy")]
FEED = Stream("feed", 3, np.float32, 2 * ms)
ROWS = {"feed": np.arange(30_000).reshape(-1, 3)}  # more than the block that a compiled run holds


def wiring(feed):
    equations = "dv/dt = -v / tau : 1\ntau : second (shared, constant)\nfed : 1\ndrawn : 1"
    cells = NeuronGroup(3, equations, method="exact", namespace={"feed": feed}, dt=1 * ms, name="cells")
    cells.v, cells.tau = 1, 10 * ms
    cells.run_regularly("fed = feed(t, i); drawn = rand()", name="read")
    return Network(cells, StateMonitor(cells, "fed", record=True, when="end", dt=1 * ms, name="seen"))


@pytest.fixture(params=ENGINES, ids=lambda engine: engine.name)
def simulation(request):
    return request.param.build(wiring, FEED)


def test_one_build_takes_any_duration_and_values(simulation):
    for milliseconds, tau in (7, 20), (130, 50), (0, 1):
        state = simulation.run(milliseconds * ms, values={"cells.v": [1, 2, 3], "cells.tau": tau * ms}, streams=ROWS)
        np.testing.assert_allclose(state["cells.v"], np.array([1, 2, 3]) * np.exp(-milliseconds / tau))


def test_a_run_leaves_nothing_for_the_next(simulation):
    simulation.run(5 * ms, values={"cells.v": 9, "cells.tau": 1 * ms}, streams=ROWS)
    np.testing.assert_allclose(simulation.run(10 * ms, streams=ROWS)["cells.v"], np.exp(-1))


def test_the_seed_decides_the_random_numbers(simulation):
    first, again, other = (simulation.run(1 * ms, seed, streams=ROWS)["cells.drawn"] for seed in (1, 1, 2))
    assert list(first) == list(again) != list(other)


def test_a_stream_gives_each_row_for_its_time_and_then_starts_again(simulation):
    seen = simulation.run(20_500 * ms, streams=ROWS)["seen.fed"]
    np.testing.assert_array_equal(seen, ROWS["feed"][np.arange(20_500) // 2 % 10_000])


def test_progress_is_reported_up_to_the_end(simulation):
    shares = []
    simulation.run(100 * ms, streams=ROWS, report=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"values": {"cells.vv": 1}}, KeyError, "nearest is cells.v"),
        ({"values": {"cells.v": [1, 2]}}, ValueError, "holds 3 values, not 2"),
        ({"values": {"cells.tau": 1 * mV}}, DimensionMismatchError, "cells.tau"),
        ({"streams": {}}, ValueError, "feed"),
        ({"streams": {"feed": np.zeros((5, 2))}}, ValueError, "3 columns"),
    ],
)
def test_a_value_that_does_not_fit_is_refused(simulation, arguments, error, words):
    with pytest.raises(error, match=words):
        simulation.run(1 * ms, **{"streams": ROWS} | arguments)


@pytest.mark.parametrize(
    ("seconds", "words"), [(-1, "not negative"), (np.nan, "finite"), (np.inf, "finite"), (2e8, r"2e\+11 steps")]
)
def test_an_absurd_duration_is_refused(simulation, seconds, words):
    with pytest.raises(InputError, match=words):
        simulation.run(seconds * second, streams=ROWS)
    with pytest.raises(InputError, match=words):
        simulation.run_batch(seconds * second, (2,), streams=ROWS)


ENDLESS = """
from brian2 import Network, NeuronGroup, second
from respike.engines import Engine

simulation = Engine().build(lambda: Network(NeuronGroup(5000, "dv/dt = 1 / second : 1", method="euler", name="cells")))
simulation.run(1e6 * second, report=lambda share: print(share, flush=True))
"""


def test_a_long_run_reports_early_and_ends_with_its_killed_parent():
    with subprocess.Popen([sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE) as parent:
        try:
            share = next(share for share in map(float, parent.stdout) if share)
            (program,) = psutil.Process(parent.pid).children()
        finally:
            parent.kill()
    _, alive = psutil.wait_procs([program], timeout=10)
    if running := [process for process in alive if process.status() != psutil.STATUS_ZOMBIE]:
        program.kill()
    assert share < 0.01 and not running


def namesakes(small, capital):
    cells = NeuronGroup(2, "g : 1\nG : 1\nsum : 1", namespace={"x": small, "X": capital}, dt=1 * ms, name="cells")
    cells.g, cells.G = [1, 2], [3, 4]
    cells.run_regularly("sum = g + 10 * G + 100 * x(t, i) + 1000 * X(t, i)", name="add")
    return Network(cells)


def test_names_that_differ_only_in_case_get_files_that_a_mac_tells_apart(monkeypatch):
    simulation = Engine().build(namesakes, *(Stream(name, 2, np.uint8, 1 * ms) for name in "xX"))
    files, execute = list(simulation._folder.rglob("*")), simulation._execute
    monkeypatch.setattr(simulation, "_execute", lambda *of: (execute(*of), files.extend(of[0].iterdir())))
    state = simulation.run(1 * ms, values={"cells.g": 1, "cells.G": 2}, streams={"x": [[3, 3]], "X": [[4, 4]]})
    assert list(state["cells.sum"]) == [4321, 4321]
    assert len({str(file).lower() for file in files}) == len(files)


def test_a_full_disk_is_named_in_place_of_a_compilers_log(tmp_path):
    full = "No space left on device"
    with pytest.raises(OSError, match=full) as compiling:
        builds.make(tmp_path, [f"echo 'fatal error: error writing to kernels.s: {full}' >&2; exit 1"])
    with pytest.raises(OSError, match=full) as writing, builds.scratch():
        raise OSError(errno.ENOSPC, full)
    assert compiling.value.filename == writing.value.filename == str(cache_folder())


def test_other_processes_and_parameters_reuse_the_build(tmp_path):
    cache = {"RESPIKE_CACHE": str(tmp_path / "a cache")}
    for hash_seed, overrides in ("1", []), ("2", ["model.G_initial=0.2", "memristor.alpha_p=0.1"]):
        arguments = "run", "experiment=querlioz2013_pairing", "engine=crossbar"
        assert respike(*arguments, *overrides, cwd=tmp_path, PYTHONHASHSEED=hash_seed, **cache).returncode == 0
    assert len(list((tmp_path / "results/runs").glob("*/result.json"))) == 2
    assert len(list((tmp_path / "a cache/builds").glob("*/main"))) == 1


def test_a_missing_compiler_gets_a_line_that_says_what_to_install(tmp_path):
    done = respike(
        "run", "experiment=querlioz2013_pairing", "engine=crossbar", cwd=tmp_path, PATH=str(tmp_path), CXX=""
    )
    assert "C++ compiler" in refusal(done) and "install" in refusal(done)


def test_a_failed_compilation_names_its_log_and_is_not_cached(monkeypatch):
    monkeypatch.setenv("CXX", "c++ -include no_such_header.h")
    for _ in range(2):
        with pytest.raises(InputError, match=r"no_such_header\.h.*make\.log") as failure:
            Engine("crossbar").build(wiring, Stream("feed", 4, np.float32, 2 * ms))
    assert str(cache_folder()) in str(failure.value)


def clipped_input(stream, table):
    cells = NeuronGroup(3, "x : 1", namespace={"stream": stream, "table": table}, dt=1 * ms, name="cells")
    cells.run_regularly("x = 10 * x + clip(stream(t, i), 0, 4) + clip(table(i), 0, 1)", name="read")
    return Network(cells)


def test_the_cython_runtime_reads_streams_and_tables_as_typed_functions(monkeypatch, tmp_path):
    monkeypatch.setitem(prefs, "codegen.runtime.cython.cache_dir", str(tmp_path))
    structure = Stream("stream", 3, np.uint8, 1 * ms), Table("table")
    simulation = Engine("brian2", "cython").build(clipped_input, *structure)
    for table, expected in (([0, 0, 0], [141, 242, 343]), ([0, 5, 0], [141, 353, 343])):
        streams = {"stream": [[1, 2, 3], [4, 5, 6]], "table": np.reshape(table, (3, 1))}
        np.testing.assert_array_equal(simulation.run(3 * ms, streams=streams)["cells.x"], expected)
