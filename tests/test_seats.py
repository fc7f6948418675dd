"""Jobs that overlap share the cores of their command."""

import select
import subprocess
import sys

import pytest
from filelock import FileLock

from respike import seats

SOON, A_WHILE = 20, 1  # seconds, for what must happen and for what must not
# Its own child must not need a second seat.
GUEST = """
import subprocess, sys
from filelock import FileLock
from respike import seats

seats.enter(sys.argv[1])
print("arrived", flush=True)
with seats.seat():
    subprocess.run([sys.executable, "-c", "import respike.seats\\nwith respike.seats.seat(): pass"], check=True)
    print("seated", flush=True)
    for lock in sys.argv[2:]:
        with seats.holding(FileLock(lock)):
            print("locked", flush=True)
    sys.stdin.read()
"""


def next_word(process, patience=SOON):
    return process.stdout.readline().decode().strip() if select.select([process.stdout], [], [], patience)[0] else None


@pytest.fixture
def guest():
    started = []

    def start(room, *locks):
        command = [sys.executable, "-c", GUEST, room.name, *locks]
        started.append(subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        assert next_word(started[-1]) == "arrived"
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.mark.parametrize("is_killed", [False, True])
def test_a_third_process_waits_until_one_of_two_seats_is_given_back(guest, is_killed):
    with seats.room(2) as room:
        first, second = guest(room), guest(room)
        assert next_word(first) == next_word(second) == "seated"
        third = guest(room)
        assert next_word(third, A_WHILE) is None
        (first.kill if is_killed else first.stdin.close)()
        assert next_word(third) == "seated"


def test_a_process_that_waits_for_a_build_lends_its_seat_and_needs_it_back(guest, tmp_path):
    with seats.room(1) as room:
        with FileLock(tmp_path / "build"):
            waiter = guest(room, tmp_path / "build")
            assert next_word(waiter) == "seated"
            other = guest(room)
            assert next_word(other) == "seated"
        assert next_word(waiter, A_WHILE) is None
        other.stdin.close()
        assert next_word(waiter) == "locked"
