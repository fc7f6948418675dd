"""The profile `slurm` on a real Slurm. docs/guide/cluster.md says how to run these tests."""

import json
import os
import shutil
import sys

import pytest
from support import REPOSITORY, loopback_slurm, respike
from support.loopback_slurm import wait_until

from respike.pipeline.plan import Plan
from respike.store import StoredRun

pytestmark = pytest.mark.skipif(not os.environ.get("RESPIKE_TEST_SLURM"), reason="set RESPIKE_TEST_SLURM=1, as root")

PAPER = "lewden2019"
# This Slurm has no accounting to ask, and nobody else who minds being asked often.
SITE = "--slurm-status-command=squeue", "--slurm-init-seconds-before-status-checks=2"


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    with loopback_slurm.cluster(tmp_path_factory.mktemp("slurm")) as cluster:
        yield cluster


def numbers(folder):
    """Every metric and array of every run, and every table and claim."""
    runs = [StoredRun(path.parent.name, results=folder / "results") for path in folder.glob("results/runs/*/*.json")]
    arrays = {run.id: {name: array.tobytes() for name, array in run.arrays.items()} for run in runs}
    tables = {path.name: path.read_text() for path in folder.glob(f"results/smoke/{PAPER}/*.[cj]s*")}
    return {run.id: run.metrics for run in runs}, arrays, tables


def test_a_paper_gives_the_local_numbers_although_a_job_is_killed(slurm, tmp_path, monkeypatch):
    (here := tmp_path / "local").mkdir()
    (there := tmp_path / "on the cluster").mkdir()
    monkeypatch.chdir(there)
    plan = Plan("smoke")
    *others, last = (StoredRun(run.id) for _, run in plan.runs(f"{PAPER}/fig4"))
    snakemake = sys.executable, "-m", "snakemake", PAPER, f"--snakefile={REPOSITORY / 'Snakefile'}", *SITE

    with last.lock():  # which holds up the job until it is killed
        command = slurm.start(
            *snakemake, f"--profile={REPOSITORY / 'profiles/slurm'}", "--config", "preset=smoke", cwd=there
        )
        wait_until(lambda: command.poll() is not None or all(run.finished for run in others))
        before = {path: path.stat().st_mtime_ns for path in there.glob("results/runs/*/result.json")}
        slurm.ask("scancel", slurm.jobs("fig4")[0]["JobId"])
        wait_until(lambda: slurm.jobs("fig4")[0]["JobState"] == "CANCELLED")
        assert not last.finished
    assert command.wait(timeout=1200) == 0

    requests = [(job["JobState"], job["TimeLimit"], job["MinMemoryNode"]) for job in slurm.jobs("fig4")]
    assert requests == [("CANCELLED", "00:40:00", "5000M"), ("COMPLETED", "01:20:00", "10000M")]
    states = [job["JobState"] for job in slurm.jobs(PAPER) if "fig4" not in job["Comment"]]
    assert states == ["COMPLETED"] * (len(plan.papers[PAPER].items) - 1)
    assert all(path.stat().st_mtime_ns == time for path, time in before.items())

    assert respike("reproduce", PAPER, "preset=smoke", cwd=here).returncode == 0
    assert numbers(there) == numbers(here)
    assert len(numbers(there)[2]) == 2 * len(plan.papers[PAPER].items)


def test_a_users_item_gets_the_gpu_and_the_hours_that_it_needs(slurm, tmp_path):
    folder = shutil.copytree(REPOSITORY / "docs/example", tmp_path / 'it\'s "my" $HOME')
    with (folder / "paper/my_study.yaml").open("a") as paper:
        paper.write("    needs: {minutes: 1430, gigabytes: 7, gpu: true}\n")
    words = "my_study", "preset=smoke", "model.V_spike=100mV", "--config-dir", folder.name, "--profile=slurm"
    command = slurm.start(sys.executable, "-m", "respike", "reproduce", *words, "--", *SITE, cwd=tmp_path)
    assert command.wait(timeout=600) == 0

    requests = [(job["TimeLimit"], job["MinMemoryNode"], job["TresPerJob"]) for job in slurm.jobs("my_study")]
    assert requests == 2 * [("1-00:00:00", "8000M", "gres:gpu:1")]
    results = [json.loads(path.read_text()) for path in tmp_path.glob("results/runs/*/result.json")]
    assert [result["config"]["model"]["V_spike"] for result in results] == 2 * ["100mV"]
