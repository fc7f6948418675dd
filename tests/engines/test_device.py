"""The crossbar device under what a user's script may do, and on the tools that a user's computer may have."""

import pickle
import shutil
import signal
import subprocess
import time

import brian2 as b2
import numpy as np
import pytest
from brian2 import ms, second
from brian2.devices.device import reset_device
from support import REPOSITORY, require
from support.scripts import run_script

from respike.engines import builds, releases
from respike.engines.crossbar import CrossbarDevice, device
from respike.engines.stock import StockDevice, changed

THREADS = "devices.cpp_standalone.openmp_threads"
writes_its_state = pytest.mark.skipif(not hasattr(b2, "EventClock"), reason="Brian2 does so since 2.10")


@pytest.fixture
def activate():
    """A function that activates a new device. The preferences are put back afterwards."""
    devices = []

    def activate(kind=CrossbarDevice):
        devices.append(kind())
        b2.set_device(devices[-1], build_on_run=False)
        return devices[-1]

    with changed(b2.prefs, {THREADS: 0, "codegen.cpp.extra_compile_args": None}):
        yield activate
    for _ in devices:
        reset_device()


@pytest.fixture
def notices(monkeypatch):
    told = []
    for module in device, builds:
        monkeypatch.setattr(module, "notice", told.append)
    return told


def decay():
    cells = b2.NeuronGroup(4, "dv/dt = -v / (10 * ms) : 1", method="exact")
    cells.v = "exp(-i)"
    return cells


def assert_decays(cells, active, folder):
    b2.prefs.codegen.cpp.extra_compile_args = ["-O0", "-w", "-std=c++11"]
    b2.Network(cells).run(10 * ms, namespace={})
    active.build(str(folder))
    np.testing.assert_allclose(cells.v[:], np.exp(-1.0 - np.arange(4)))


def test_an_unknown_release_gets_the_stock_templates_and_a_notice(activate, notices, monkeypatch, tmp_path):
    monkeypatch.setattr(b2, "__version__", "2.99.0")
    active = activate()
    assert_decays(decay(), active, tmp_path)
    assert not (tmp_path / "kernels.cpp").exists()
    assert len(notices) == 1 and "2.99.0" in notices[0] and "stock templates" in notices[0]


@pytest.mark.parametrize(
    ("version", "is_known"), [("2.9.0", True), ("2.11.0.2", True), ("2.11.0.post12", False), ("unknown", False)]
)
def test_a_release_is_known_by_its_first_three_numbers(version, is_known, monkeypatch):
    monkeypatch.setattr(b2, "__version__", version)
    assert bool(releases.installed()) == is_known


def test_threads_that_are_set_after_the_first_statement_get_the_stock_templates(activate, tmp_path):
    require(builds.supported(["-fopenmp"]), "needs a compiler with OpenMP")
    active, cells = activate(), decay()
    b2.prefs[THREADS] = 2
    assert_decays(cells, active, tmp_path)
    assert "omp_set_num_threads(2)" in (tmp_path / "main.cpp").read_text()


def arrivals(active, folder):
    """When a spike arrives for each of the half steps below 10 ms: among others, shared by many, and as a scalar."""
    delays = (np.arange(100) * 0.1 + 0.05).round(2) * ms
    source = b2.SpikeGeneratorGroup(1, [0], [0] * ms)
    cells = b2.NeuronGroup(100, "mixed : second\nshared : second\nscalar : second", name="cells")
    mixed, shared = (b2.Synapses(source, cells, on_pre=f"{name}_post = t", name=name) for name in ("mixed", "shared"))
    scalar = b2.Synapses(source, cells, on_pre="scalar_post = t", delay=1 * ms, name="scalar")
    for synapses in mixed, shared, scalar:
        synapses.connect()
    mixed.delay = delays
    active.apply_run_args()
    b2.Network(source, cells, mixed, shared, scalar).run(11 * ms, namespace={})
    active.build(str(folder), run=False)
    found = []
    for delay in map(float, delays):
        arguments = " ".join(f"{part.name}.{part.pre.variables['delay'].name}={delay!r}" for part in (shared, scalar))
        subprocess.run(f"ulimit -v 2000000; ./main {arguments}", shell=True, cwd=folder, check=True)
        files = (active.get_array_filename(cells.variables[name]) for name in ("mixed", "shared", "scalar"))
        found.append([np.fromfile(folder / "results" / file) for file in files])
    return np.rint(np.array(found) / 1e-4)


def test_a_delay_of_half_a_step_is_rounded_as_on_the_stock_device(activate, tmp_path):
    ours, stock = (arrivals(activate(kind), tmp_path / kind.__name__) for kind in (CrossbarDevice, StockDevice))
    assert set(np.unique(ours[:, 1:] - np.arange(100)[:, None, None])) == {0, 1}
    np.testing.assert_array_equal(ours, stock)


def test_ctrl_c_ends_the_run_and_keeps_its_results(activate, tmp_path):
    active = activate()
    cells = b2.NeuronGroup(100, "dv/dt = 1 / second : 1", method="euler")
    active.insert_code("before_network_run", 'std::cout << "begun" << std::endl;')
    b2.Network(cells).run(1e9 * second, namespace={})
    active.build(str(tmp_path), run=False)
    with subprocess.Popen(["./main"], cwd=tmp_path, stdout=subprocess.PIPE) as program:
        try:
            program.stdout.readline()
            time.sleep(1)
            program.send_signal(signal.SIGINT)
            assert program.wait(60) == 0
        finally:
            program.kill()
    v, t = (np.fromfile(tmp_path / "results" / active.get_array_filename(cells.variables[name])) for name in ("v", "t"))
    assert 0 < t[0] < 1e9
    np.testing.assert_allclose(v, t[0], rtol=1e-5)


def test_a_script_brings_source_files_and_run_functions_and_pickles_its_device(activate, tmp_path):
    """Since 2.11, Brian2 refuses a source file in C on any device."""
    takes_c = b2.__version__.startswith(("2.9.", "2.10."))
    source = tmp_path / ("twice.c" if takes_c else "twice.cpp")
    definition = "double twice(double x) { return 2 * x; }\n"
    source.write_text(f"int class;\n{definition}" if takes_c else f'extern "C" {definition}')
    (tmp_path / "twice.h").write_text('extern "C" double twice(double x);\n')

    @b2.implementation("cpp", "", sources=[str(source)], headers=['"twice.h"'], include_dirs=[str(tmp_path)])
    @b2.check_units(x=1, result=1)
    def twice(x): ...

    active = activate()
    assert type(pickle.loads(pickle.dumps(active))) is CrossbarDevice
    cells = b2.NeuronGroup(1, "v : 1", dt=1 * ms)
    cells.v = 1
    cells.run_regularly("v = twice(v)")
    with active.run_function("once_more"):
        cells.v = "v + 1"
    active.insert_code("main", "once_more();")
    b2.Network(cells).run(3 * ms, namespace={"twice": twice})
    active.build(str(tmp_path / "project"))
    assert cells.v[0] == 3 * 2**3


def in_flight(file):
    """For each synapse in a queue that Brian2 has written, the steps that it has yet to wait."""
    numbers = map(int, file.read_text().split())
    offset, size = next(numbers), next(numbers)
    slots = [[next(numbers) for _ in range(next(numbers))] for _ in range(size)]
    return [(wait, synapse) for wait in range(1, size) for synapse in slots[(offset + wait) % size]]


@writes_its_state
def test_the_queues_and_the_random_state_are_left_on_disk(activate, tmp_path):
    active = activate()
    b2.seed(5)
    source = b2.SpikeGeneratorGroup(2, [1], [2] * ms, dt=1 * ms)
    cells = b2.NeuronGroup(3, "v : 1", dt=1 * ms)
    cells.v = "rand()"
    synapses = b2.Synapses(source, cells, on_pre={"ring": "v += 1", "mixed": "v += 1"}, dt=1 * ms, name="both")
    synapses.connect()
    synapses.ring.delay, synapses.mixed.delay = 4 * ms, "(1 + 2 * j) * ms"
    b2.Network(source, cells, synapses).run(4 * ms, namespace={})
    active.build(str(tmp_path))
    assert in_flight(tmp_path / "results/both_ring_queue") == [(3, 3), (3, 4), (3, 5)]
    assert in_flight(tmp_path / "results/both_mixed_queue") == [(2, 4), (4, 5)]
    (twister := np.random.RandomState(5)).random(3)
    _, words, place, *_ = twister.get_state()
    assert list(map(int, (tmp_path / "results/random_generator_state").read_text().split())) == [*words, place]


@pytest.mark.parametrize(("kind", "makefile"), [(CrossbarDevice, "common.mk"), (StockDevice, "makefile")])
def test_the_flags_are_tried_on_the_compiler_that_is_used(kind, makefile, activate, notices, monkeypatch, tmp_path):
    """With Clang alone, the compiler that Python was built with is absent."""
    require(shutil.which("clang++"), "needs clang++")
    (tools := tmp_path / "bin").mkdir()
    for name in "clang++", "make":
        (tools / name).symlink_to(shutil.which(name))
    monkeypatch.setenv("PATH", str(tools))
    monkeypatch.delenv("CXX", raising=False)
    b2.prefs.codegen.cpp.extra_compile_args = [*b2.prefs.codegen.cpp.extra_compile_args_gcc, "-fno-such-flag"]
    active, cells = activate(kind), decay()
    cells.v = "expm1(i)"  # for which Brian2 looks for a compiler of C99
    b2.Network(cells).run(1 * ms, namespace={})
    active.build(str(tmp_path / "project"), compile=False)
    flags = (tmp_path / "project" / makefile).read_text()
    assert "-O3 -ffast-math" in flags and "-fno-such-flag" not in flags
    assert len(notices) == 1 and "clang++ does not take -fno-such-flag" in notices[0]


def test_a_folder_of_scripts_is_compared_on_both_devices(tmp_path):
    head = "from brian2 import *\nimport multiprocessing\ncells = NeuronGroup(2, 'dv/dt = -v / second : 1')\n"
    job = "def job(v):\n    cells.v = v\n    Network(cells).run(1e9 * second)\n    return cells.v[0]\n"
    (tmp_path / "peeks.py").write_text(
        f"{head}{job}multiprocessing.Pool().map(job, [len(type(get_device()).__name__)])"
    )
    (tmp_path / "forgets.py").write_text(f"{head}run(1 * ms)\ndel cells\nimport gc\ngc.collect()")
    (tmp_path / "without_a_run.py").write_text(head)
    command = REPOSITORY / "benchmarks/any_script.py", "--exact", "--steps=10", f"--record={tmp_path / 'log'}", tmp_path
    first = run_script(*command, status=1).stdout
    assert "peeks.py: differs (neurongroup_v)" in first and "1 identical, 1 differs, 1 not run by stock" in first
    (tmp_path / "peeks.py").write_text("raise SystemExit")
    assert run_script(*command, status=1).stdout == first  # from the record
