"""All that the engines must know about the differences between Brian2's releases.

To add a release, compare its `devices/cpp_standalone/` with that of the last one, give it a row here, and run
`make test-brian2` and the tests of the engines.
"""

from dataclasses import dataclass

import brian2
from brian2.core import clocks

# Since 2.10 a clock may tick at listed times. Such an EventClock, which `run_at` makes, is no Clock and has no `dt`.
AnyClock: type = getattr(clocks, "BaseClock", clocks.Clock)


def has_step(clock: object) -> bool:
    """Whether a clock ticks at equal intervals."""
    return isinstance(clock, clocks.Clock)


@dataclass(frozen=True)
class Release:
    """Of the standalone device, whose templates the crossbar device extends."""

    any_clock: str  # the C++ class that every clock has
    queue_source: str | None  # the file that writes a spike queue to disk, which is done at the end of a program


_KNOWN = {
    "2.9.0": Release(any_clock="Clock", queue_source=None),
    "2.10.1": Release(any_clock="BaseClock", queue_source="brianlib/spikequeue.cpp"),
    "2.11.0": Release(any_clock="BaseClock", queue_source="brianlib/spikequeue.cpp"),
}
KNOWN_VERSIONS = tuple(_KNOWN)


def installed() -> Release | None:
    """The release at hand, if it is known. Brian2 adds a fourth number when only its packaging has changed."""
    numbers = brian2.__version__.split(".")
    return _KNOWN.get(".".join(numbers[:3])) if all(map(str.isdigit, numbers)) else None
