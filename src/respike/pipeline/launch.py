"""From a rule of the Snakefile to a process that does its job."""

import logging
import threading
from pathlib import Path
from typing import IO, Any

from snakemake_interface_common.exceptions import WorkflowError

from respike.pipeline.plan import Plan
from respike.scheduler import core_slots, fork_server

# Snakemake has no option that keeps its count of finished steps and drops these lines.
_CHATTER = ("Select jobs to execute", "Execute ", "Finished jobid")
logging.getLogger("snakemake.logging").addFilter(lambda record: not str(record.msg).startswith(_CHATTER))


class Launcher:
    """Starts the jobs of one Snakemake workflow."""

    def __init__(self, plan: Plan, workflow: Any) -> None:
        self._plan, self._workflow = plan, workflow
        self._slots: IO[bytes] | None = None
        self._opening = threading.Lock()

    def threads(self, usable: int) -> int:
        """What a job books that can use so many cores. On one computer two jobs overlap, and share the core slots."""
        return min(usable, max(self._workflow.cores // 2, 1)) if self._shares_cores else usable

    def cores(self, threads: int) -> int:
        """How many workers a job may start."""
        return self._workflow.cores if self._shares_cores else threads

    def __call__(self, job: str, log: Any, *arguments: Any) -> None:
        """Run the function `job` of `respike.pipeline.jobs`, with its messages on standard error and in the log."""
        with self._opening:
            if self._shares_cores and not self._slots:
                self._slots = core_slots.slot_file(self._workflow.cores)
        slots = self._slots.name if self._slots else None
        if not fork_server.call(f"respike.pipeline.jobs:{job}", (self._plan, *arguments), Path(str(log)), slots):
            raise WorkflowError(f"The job stopped; its log is {log}. The same command goes on from the finished runs.")

    @property
    def _shares_cores(self) -> bool:
        """A cluster gives each job its own."""
        return self._workflow.local_exec and not (self._workflow.remote_exec or self._workflow.dryrun)
