"""Each job gets a process of its own, forked from a server that has imported the libraries once.

Importing Brian2, pandas and Matplotlib takes several seconds, which is longer than most jobs do.
"""

import logging
import multiprocessing
import sys
import threading
import traceback
from multiprocessing.connection import Connection
from pathlib import Path
from typing import IO, Any

from snakemake_interface_common.exceptions import WorkflowError

from respike import seats
from respike.cli import plain_errors
from respike.console import copy_to
from respike.pipeline.plan import Plan
from respike.processes import exit_with_parent

_server = multiprocessing.get_context("forkserver")

# Imported by the server if the plan needed them. It computes nothing, so JAX never starts there.
_SLOW_IMPORTS = ("jax", "optax", "h5py", "scipy.optimize", "scipy.signal")

# Snakemake has no option that keeps its count of finished steps and drops these lines.
_CHATTER = ("Select jobs to execute", "Execute ", "Finished jobid")
logging.getLogger("snakemake.logging").addFilter(lambda record: not str(record.msg).startswith(_CHATTER))


class Launcher:
    """Starts the jobs of one Snakemake workflow."""

    def __init__(self, plan: Plan, workflow: Any) -> None:
        self._plan, self._workflow = plan, workflow
        self._room: IO[bytes] | None = None
        self._opening = threading.Lock()

    def threads(self, usable: int) -> int:
        """What a job books that can use so many cores. On one computer two jobs overlap, and share the `seats`."""
        return min(usable, max(self._workflow.cores // 2, 1)) if self._shares_cores else usable

    def cores(self, threads: int) -> int:
        """How many workers a job may start."""
        return self._workflow.cores if self._shares_cores else threads

    def __call__(self, job: str, log: Any, *arguments: Any) -> None:
        """Run the function `job` of `respike.pipeline.jobs`, with its messages on standard error and in the log."""
        with self._opening:
            if self._shares_cores and not self._room:
                self._room = seats.room(self._workflow.cores)
        _in_process(self._plan, job, Path(str(log)), self._room.name if self._room else None, arguments)

    @property
    def _shares_cores(self) -> bool:
        """A cluster gives each job its own."""
        return self._workflow.local_exec and not (self._workflow.remote_exec or self._workflow.dryrun)


def _in_process(plan: Plan, job: str, log: Path, room: str | None, arguments: tuple[Any, ...]) -> None:
    needed = [name for name in _SLOW_IMPORTS if name in sys.modules]
    _server.set_forkserver_preload(["snakemake.cli", "respike.pipeline.jobs", *needed])
    # The exit code will not do: starting a process in another thread can consume it, and a success then reads as 255.
    receiver, sender = _server.Pipe(duplex=False)
    process = _server.Process(target=_main, args=(plan, job, log, room, arguments, sender))
    with receiver, sender:
        process.start()
        process.join()
        succeeded = receiver.poll()
    if not succeeded:
        raise WorkflowError(f"The job stopped; its log is {log}. The same command goes on from the finished runs.")


def _main(plan: Plan, job: str, log: Path, room: str | None, arguments: tuple[Any, ...], success: Connection) -> None:
    from respike.pipeline import jobs

    exit_with_parent()
    if room:
        seats.enter(room)
    with log.open("w", encoding="utf-8") as file, copy_to(file), plain_errors():
        try:
            getattr(jobs, job)(plan, *arguments)
        except Exception:
            traceback.print_exc(file=file)
            raise
    success.send(True)
