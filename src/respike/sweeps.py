"""Many runs on many cores. Those that their protocol computes faster together than one by one form a company."""

import copy
import functools
import json
from collections.abc import Sequence

from respike import estimate
from respike.processes import in_parallel
from respike.runs import Run
from respike.store import StoredRun

_FEWEST = 3  # each size of a company is a compilation, which two runs do not repay


def complete(runs: Sequence[Run], cores: int, title: str) -> None:
    """Compute the runs that the store lacks, on up to `cores` processes."""
    missing = list({run.id: run for run in runs if not StoredRun(run.id).finished}.values())
    estimate.announce(title, sum(run.operations() for run in missing))
    tasks = [functools.partial(Run.compute, *company) for company in companies(missing, cores)]
    if len(tasks) > 1:
        in_parallel(tasks, cores, f"{title}, {len(missing)} runs")
    elif tasks:
        tasks[0]()


def companies(runs: Sequence[Run], cores: int = 1) -> list[list[Run]]:
    """Each run in one company, the largest first. There are at least as many as `cores`, if there are enough runs."""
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
            place = place[parent]
        del place[name]
    return json.dumps(config, sort_keys=True, default=str)


def _most(run: Run) -> int:
    ask = getattr(run.protocol, "most_together", None)
    return max(ask(run.settings), 1) if ask else 1


def _cut(group: list[Run], parts: int) -> list[list[Run]]:
    even = [group[part::parts] for part in range(parts)]
    return [company for part in even for company in ([part] if len(part) >= _FEWEST else [[run] for run in part])]
