"""Jobs that overlap share the cores of their command."""

import select
import subprocess
import sys

import pytest
from filelock import FileLock

from respike.scheduler import core_slots

SOON, A_WHILE = 20, 1  # seconds, for what must happen and for what must not
# Its own child must not need a second slot.
WORKER = """
import subprocess, sys
CHILD = "from respike.scheduler.core_slots import slot\\nwith slot(): pass"
from filelock import FileLock
from respike.scheduler import core_slots

core_slots.use(sys.argv[1])
print("started", flush=True)
with core_slots.slot():
    subprocess.run([sys.executable, "-c", CHILD], check=True)
    print("computing", flush=True)
    for lock in sys.argv[2:]:
        with core_slots.holding(FileLock(lock)):
            print("locked", flush=True)
    sys.stdin.read()
"""


def next_word(process, patience=SOON):
    return process.stdout.readline().decode().strip() if select.select([process.stdout], [], [], patience)[0] else None


@pytest.fixture
def worker():
    started = []

    def start(slots, *locks):
        command = [sys.executable, "-c", WORKER, slots.name, *locks]
        started.append(subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        assert next_word(started[-1]) == "started"
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.mark.parametrize("is_killed", [False, True])
def test_a_third_process_waits_until_one_of_two_slots_is_given_back(worker, is_killed):
    with core_slots.slot_file(2) as slots:
        first, second = worker(slots), worker(slots)
        assert next_word(first) == next_word(second) == "computing"
        third = worker(slots)
        assert next_word(third, A_WHILE) is None
        (first.kill if is_killed else first.stdin.close)()
        assert next_word(third) == "computing"


def test_a_process_that_waits_for_a_build_lends_its_slot_and_needs_it_back(worker, tmp_path):
    with core_slots.slot_file(1) as slots:
        with FileLock(tmp_path / "build"):
            waiter = worker(slots, tmp_path / "build")
            assert next_word(waiter) == "computing"
            other = worker(slots)
            assert next_word(other) == "computing"
        assert next_word(waiter, A_WHILE) is None
        other.stdin.close()
        assert next_word(waiter) == "locked"
