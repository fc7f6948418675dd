"""What several test files need."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from respike.configuration import composition
from respike.execution.runs import Run

REPOSITORY = Path(__file__).parents[2]


def require(available, reason):
    """Skip on a user's machine, but fail in CI, where everything must be present."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def recordings(name):
    """The folder of a real data set under RESPIKE_TEST_DATA."""
    folder = os.environ.get("RESPIKE_TEST_DATA")
    reason = f"needs real data in $RESPIKE_TEST_DATA/{name}"
    if not folder:  # a clone without the recordings, also in CI
        pytest.skip(reason)
    require(Path(folder, name).exists(), reason)
    return Path(folder, name)


def respike(*arguments, cwd, **environment):
    command = [sys.executable, "-m", "respike", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True)


def refusal(done):
    """The one line with which a command refused its input."""
    assert done.returncode != 0, done.stdout
    lines = done.stderr.strip().splitlines()
    assert len(lines) == 1, done.stderr
    return lines[0]


def run_of(*overrides):
    return Run(composition.resolve(composition.parse(overrides)[0]))


def settings_of(*overrides):
    return run_of(*overrides).settings
