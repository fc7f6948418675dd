"""Sweeps, cores, kills and full disks."""

import errno
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from snakemake_interface_common.exceptions import WorkflowError
from support import respike, run_of

from respike.pipeline.launch import launch
from respike.pipeline.plan import Plan
from respike.store import StoredRun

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
        ["reproduce", "querlioz2013/fig8", *SMALL[1:], "train.samples=3000"],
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


def test_jobs_that_overlap_each_report_their_own_outcome(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan, item = Plan("smoke"), "querlioz2013/fig4"
    with pytest.raises(WorkflowError, match=r"early\.log"):
        launch(plan, "table", "early.log", item, plan.run_lists(item))  # before its runs
    with ThreadPoolExecutor(6) as threads:
        list(threads.map(lambda number: launch(plan, "runs", f"{number}.log", item, 0, 1), range(18)))
    assert len(list(tmp_path.glob("results/runs/*/result.json"))) == 1
