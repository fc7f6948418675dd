"""The limits that several experiments share, and how a circuit's refusal reaches the user."""

from collections.abc import Iterator
from contextlib import contextmanager

from respike.errors import InputError
from respike.models.mesquida2018.netlist import CircuitError

# A converted network of this size is built and simulated within 8 GB.
MOST_SYNAPSES = 40_000_000
MOST_NEURONS = 1_000_000

LONGEST_RUN = 2**31 - 1  # ticks, which the neurons count in 32 bits


@contextmanager
def as_input_error() -> Iterator[None]:
    """In an experiment, a limit is passed because of a value that the user gave, and can mend."""
    try:
        yield
    except CircuitError as error:
        raise InputError(str(error)) from None
