"""Many runs on many cores. A run group holds runs that their protocol computes faster together than one by one."""

import copy
import functools
import json
from collections.abc import Sequence

from respike.execution import estimate
from respike.execution.runs import Run
from respike.scheduler.pool import in_parallel
from respike.store import StoredRun

_FEWEST = 3  # each size of a run group is a compilation, which two runs do not repay


def complete(runs: Sequence[Run], cores: int, title: str) -> None:
    """Compute the runs that the store lacks, on up to `cores` processes."""
    missing = list({run.id: run for run in runs if not StoredRun(run.id).is_whole()}.values())
    for stored in (StoredRun(run.id) for run in missing):
        stored.set_aside_if_damaged()
    estimate.announce(title, [(run.protocol, run.settings) for run in missing], cores)
    tasks = [functools.partial(Run.compute, *group) for group in run_groups(missing, cores)]
    if len(tasks) > 1:
        in_parallel(tasks, cores, f"{title}, {len(missing)} runs")
    elif tasks:
        tasks[0]()


def run_groups(runs: Sequence[Run], cores: int = 1) -> list[list[Run]]:
    """Split the runs into groups, the largest first, and into at least `cores` groups if there are enough runs."""
    alike: dict[str, list[Run]] = {}
    for run in runs:
        alike.setdefault(_common_settings(run), []).append(run)
    found = [part for group in alike.values() for part in _cut(group, -(-len(group) // _most(group[0])))]
    found.sort(key=len, reverse=True)
    if 0 < len(found) < cores:
        found = [part for group in found for part in _cut(group, -(-cores // len(found)))]
    return found


def _common_settings(run: Run) -> str:
    config = copy.deepcopy(run.config)
    for key in getattr(run.protocol, "MAY_DIFFER", ()):
        *parents, name = key.split(".")
        place = config
        for parent in parents:
            place = place.get(parent) or {}
        place.pop(name, None)
    return json.dumps(config, sort_keys=True, default=str)


def _most(run: Run) -> int:
    ask = getattr(run.protocol, "most_together", None)
    return max(ask(run.settings), 1) if ask else 1


def _cut(group: list[Run], parts: int) -> list[list[Run]]:
    even = [group[part::parts] for part in range(parts)]
    return [found for part in even for found in ([part] if len(part) >= _FEWEST else [[run] for run in part])]
