"""The limits that several experiments share, and how a circuit's refusal reaches the user."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from annotated_types import Ge, Le

from respike.errors import InputError
from respike.models.mesquida2018.netlist import CircuitError

# A converted network of this size is built and simulated within 8 GB.
MOST_SYNAPSES = 40_000_000
MOST_NEURONS = 1_000_000

LONGEST_RUN = 2**31 - 1  # ticks, which the neurons count in 32 bits

Repeats = Annotated[int, Ge(1), Le(10**9)]  # cases, trials or epochs. What is too many is decided by time or memory.

_MOST_RECORDED = 2**28  # values that one run of `simulate` holds in memory


def check_record(values: int, keys: str) -> None:
    """Refuse settings whose spikes or potentials would not fit into memory. `keys` names what to lower."""
    if values > _MOST_RECORDED:
        raise ValueError(f"the run would record {values:.2g} values, above {_MOST_RECORDED:.2g}; lower {keys}")


def recorded_seconds(ticks: float, neurons: float) -> float:
    """Roughly how long Brian2's NumPy target takes for so many neurons, copies included."""
    return ticks * (2e-4 + 1e-8 * neurons)


@contextmanager
def as_input_error() -> Iterator[None]:
    """In an experiment, a limit is passed because of a value that the user gave, and can mend."""
    try:
        yield
    except CircuitError as error:
        raise InputError(str(error)) from None
