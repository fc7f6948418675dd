"""Brian2's own standalone tests on the crossbar device: brian2_suite.py [PYTEST_OPTION...]

What does not pass is tried again on the stock device. The exit status is 1 if any of that passes there.
This file is also the pytest plugin that swaps the device, since many of those tests name `cpp_standalone` themselves.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

JOB = "RESPIKE_SUITE_JOB"  # as JSON: the device, the file for the outcomes, and the tests if not all


def pytest_configure():
    from brian2.devices.device import all_devices

    import respike.engines.crossbar  # noqa: F401

    all_devices["cpp_standalone"] = all_devices[json.loads(os.environ[JOB])["device"]]


def pytest_collection_modifyitems(items):
    if only := json.loads(os.environ[JOB])["only"]:
        items[:] = [item for item in items if item.nodeid in only]


def pytest_runtest_logreport(report):
    if (report.when == "call" or not report.passed) and "PYTEST_XDIST_WORKER" not in os.environ:
        with Path(json.loads(os.environ[JOB])["outcomes"]).open("a") as file:
            print(json.dumps([report.nodeid, report.outcome]), file=file)


def outcomes(device, only=()):
    options = ["-p", Path(__file__).stem, "-p", "no:cacheprovider", *sys.argv[1:]]
    call = (
        "import brian2; brian2.test([], long_tests=True, test_codegen_independent=False, "
        f"test_standalone='cpp_standalone', test_in_parallel=['cpp_standalone'], additional_args={options!r})"
    )
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "outcomes")).touch()
        job = json.dumps({"device": device, "outcomes": str(file), "only": list(only)})
        environment = os.environ | {JOB: job, "PYTHONPATH": str(Path(__file__).resolve().parent)}
        subprocess.run([sys.executable, "-c", call], cwd=folder, env=environment, check=True)
        return dict(map(json.loads, file.read_text().splitlines()))


def main():
    ours = outcomes("crossbar")
    others = [test for test, outcome in ours.items() if outcome != "passed"]
    stock = outcomes("cpp_standalone", others) if others else {}
    print(f"\ncrossbar: {dict(Counter(ours.values()))}")
    for test in others:
        print(f"  {test}: {ours[test]} on crossbar, {stock.get(test)} on cpp_standalone")
    sys.exit(not ours or any(stock.get(test, "passed") == "passed" for test in others))


if __name__ == "__main__":
    main()
