"""The nine points of Querlioz's Fig. 8 for one seed, on one core, as the pipeline computes them: sweep.py [DIGITS]

It prints the time of the training for each run and digit. `training.py` puts that beside the other contenders.
"""

import contextlib
import json
import statistics
import sys
import tempfile

from respike.execution.run_groups import complete
from respike.pipeline.plan import Plan
from respike.store import StoredRun
from respike.system.exits import plain_errors


def main(digits: str = "180000") -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        planned = Plan("paper", f"train.samples={digits} test.samples=100").runs("querlioz2013/fig8")
        runs = {run.id: run for _, run in planned if run.config["seed"] == planned[0][1].config["seed"]}
        complete(list(runs.values()), 1, "Fig. 8")
        seconds = statistics.mean(StoredRun(name).result["timing"]["train_seconds"] for name in runs)
    print(json.dumps({"runs": len(runs), "us_per_digit": 1e6 * seconds / int(digits)}))


if __name__ == "__main__":
    with plain_errors():
        main(*sys.argv[1:])
