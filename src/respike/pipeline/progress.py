"""What the user sees while items are made and when they are done: a line for each, an early report, and the answers."""

import contextlib
import shutil
import sys
import threading
import time
from collections.abc import Mapping

from respike.pipeline.claims import read_summary, status_text, target_text, value_text
from respike.pipeline.headlines import headline_text
from respike.pipeline.plan import EVERYTHING, Plan
from respike.pipeline.report import render
from respike.system.files import write_text

_SECONDS_BETWEEN_REPORTS = 45


class Progress:
    """Counts the items of one command. It also writes the report of those that are done, while the others are not."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._lock = plan, threading.Lock()
        self._last_steps: dict[str, str] = {}
        self._done: set[str] = set()
        self._with_report = False
        self._reported: float | None = None

    def expect(self, last_steps: Mapping[str, str], with_report: bool) -> None:
        """Take note of the items to make, each with the step that completes it."""
        self._last_steps |= last_steps
        self._with_report |= with_report

    def done(self, step: str, name: str) -> None:
        if self._last_steps.get(name) != step:
            return
        with self._lock:
            self._done.add(name)
            print(f"[{len(self._done)}/{len(self._last_steps)}] {name}", file=sys.stderr, flush=True)
            if self._with_report and (pending := self._last_steps.keys() - self._done) and self._is_report_due(name):
                with contextlib.suppress(OSError):  # the final report says what is wrong
                    self._write_report(pending)

    def _is_report_due(self, name: str) -> bool:
        is_old = self._reported is not None and time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS
        return self._plan.items[name].headline or is_old

    def _write_report(self, pending: set[str]) -> None:
        write_text(report := self._plan.folder / "report.html", render(self._plan, pending))
        if self._reported is None:
            print(f"A first report is in {report}, and fills in as the other items end.", file=sys.stderr, flush=True)
        self._reported = time.monotonic()


def answers(plan: Plan, target: str) -> str:
    """The last words about a target that is made: the headline rows or an item's claims, and where to look."""
    width = min(shutil.get_terminal_size().columns, 120)
    if target == EVERYTHING:
        return f"\n{headline_text(plan, width=width)}\n\nReport: {plan.folder / 'report.html'}"
    if target in plan.papers:
        return f"\n{headline_text(plan, [target], width=width)}\n\nFigures and tables: {plan.folder / target}"
    item = plan.items[target]
    claims = (read_summary(plan.folder, target, item) or {}).get("claims", [])
    lines = [f"{status_text(c)}: {c['statement']} Paper: {target_text(c)}. Ours: {value_text(c)}." for c in claims]
    return "\n".join([*lines, f"{plan.folder / target}.{'png' if item.draw else 'csv'}"])
