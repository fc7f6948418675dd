"""Sweeps, cores, kills and full disks."""

import errno
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from snakemake_interface_common.exceptions import WorkflowError
from support import respike, run_of

from respike.engines import builds
from respike.pipeline.launch import Launcher
from respike.pipeline.plan import Plan
from respike.store import StoredRun
from respike.system import machine

SMALL = "experiment=querlioz2013", "preset=smoke", "data=generated-digits", "model.outputs=10"


def numbers(done, folder):
    results = [json.loads(line) for line in done.stdout.splitlines()]
    stored = [StoredRun(result["provenance"]["id"], results=folder / "results") for result in results]
    return [(run.metrics, run.arrays["conductance"].tobytes()) for run in stored]


def test_two_cores_from_an_empty_cache_equal_one_core_and_a_run_alone(tmp_path):
    def sweep(name, *arguments, **environment):
        (folder := tmp_path / name).mkdir()
        return numbers(respike("run", "-m", *SMALL, *arguments, cwd=folder, **environment), folder)

    grid = "seed=1,2", "model.tau=80ms,100ms"
    two = sweep("two", *grid, "--cores=2", RESPIKE_CACHE=str(tmp_path / "empty"))
    assert len({conductance for _, conductance in two}) == 4
    assert len(list(tmp_path.glob("empty/builds/*/main"))) == 1
    assert sweep("one", *grid, "--cores=1") == two
    assert sweep("alone", "seed=2", "model.tau=100ms") == two[3:]


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "-m", *SMALL, "seed=range(1,9)", "train.samples=3000"],
        # Runs that share a simulation finish together, so the kill needs items with more than one simulation.
        ["reproduce", "querlioz2013/fig8", "querlioz2013/fig12", *SMALL[1:], "train.samples=3000"],
    ],
    ids=["run", "reproduce"],
)
def test_after_a_kill_the_same_command_goes_on_from_the_finished_runs(tmp_path, arguments):
    def finished():
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/runs/*/result.json")}

    command = subprocess.Popen([sys.executable, "-m", "respike", *arguments, "--cores=1"], cwd=tmp_path)
    while not finished():
        assert command.poll() is None
        time.sleep(0.02)
    children = psutil.Process(command.pid).children(recursive=True)
    command.kill()
    command.wait()
    _, alive = psutil.wait_procs(children, timeout=10)
    assert [child for child in alive if child.status() != psutil.STATUS_ZOMBIE] == []

    before = finished()
    assert respike(*arguments, cwd=tmp_path).returncode == 0
    assert before.items() < finished().items()
    assert not list(tmp_path.rglob(".partial-*"))


@pytest.mark.parametrize("writes_that_succeed", [0, 1])
def test_a_full_disk_leaves_no_half_written_result(tmp_path, monkeypatch, writes_that_succeed):
    monkeypatch.chdir(tmp_path)
    run, writes = run_of("experiment=querlioz2013_pairing"), iter(range(9))

    def fsync(_):
        if next(writes) == writes_that_succeed:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="space"):
        run.compute()
    assert not StoredRun(run.id).finished and not list(tmp_path.rglob("*.json"))
    run.compute()
    assert np.ptp(StoredRun(run.id).arrays["change"]) > 0


def test_workers_are_forked_only_until_jax_has_started(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("""
import os, jax
from respike.scheduler.pool import in_parallel

def compute():
    assert jax.numpy.arange(4).sum() == 6

if __name__ == "__main__":
    os.register_at_fork(before=lambda: print("fork", flush=True))
    in_parallel([compute], 1, "")
    compute()
    print("started", flush=True)
    in_parallel([compute], 1, "")
""")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300, check=True)
    assert done.stdout.split() == (["fork", "started"] if sys.platform == "linux" else ["started"])


def test_a_build_is_made_once_for_each_kind_of_processor(tmp_path, monkeypatch):
    """Nodes of a cluster share the cache."""
    monkeypatch.setenv("RESPIKE_CACHE", str(tmp_path))
    monkeypatch.setenv("TALLY", str(tally := tmp_path / "tally"))

    def build(_):
        with builds.scratch() as project:
            (project / "makefile").write_text('main:\n\techo built >> "$$TALLY"; sleep 0.3; touch main\n')
            return builds.compiled(project)

    folders = []
    for processor in ("with avx512", "without", "with avx512"):
        monkeypatch.setattr(machine, "instruction_set", lambda processor=processor: processor)
        with ThreadPoolExecutor(3) as nodes:
            folders.append(set(nodes.map(build, range(3))))
    assert folders[0] == folders[2] != folders[1] and len(folders[0]) == 1
    assert tally.read_text().split() == 2 * ["built"]


def test_jobs_that_overlap_each_report_their_own_outcome(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan, item = Plan("smoke"), "querlioz2013/fig4"
    workflow = SimpleNamespace(cores=2, local_exec=True, remote_exec=False, dryrun=False)
    launch = Launcher(plan, workflow)
    with pytest.raises(WorkflowError, match=r"early\.log"):
        launch("table", "early.log", item, launch.run_lists(item))  # before its runs
    with ThreadPoolExecutor(6) as threads:
        list(threads.map(lambda number: launch("runs", f"{number}.log", item, 0, 1, f"{number}.runs"), range(18)))
    assert len(list(tmp_path.glob("results/runs/*/result.json"))) == 1


def test_the_item_with_long_runs_starts_first(tmp_path):
    item = "{{title: It, experiment: querlioz2013_pairing, series: [{{fix: {{model.G_initial: 0.{}}}}}], needs: {}}}"
    items = [f"  at{level}: {item.format(level, '{minutes: 90}' if level == 4 else '{}')}" for level in range(1, 8)]
    (tmp_path / "paper").mkdir()
    (tmp_path / "paper/mine.yaml").write_text("\n".join(["title: Mine", "citation: None", "items:", *items]))
    done = respike("reproduce", "mine", "--config-dir", ".", "--cores=1", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    first = min(tmp_path.glob("results/runs/*/result.json"), key=lambda path: path.stat().st_mtime_ns)
    assert json.loads(first.read_text())["config"]["model"]["G_initial"] == 0.4
