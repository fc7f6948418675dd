"""The parameters of the processor (sections 3.5.1 and 3.5.2). INSPIRE's are in conf/chip/inspire.yaml."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Le

from respike.models.mesquida2018.netlist import CircuitError
from respike.models.parameters import Duration, Energy, Rate

LONGEST_SIDE = 32
WIDEST = 32  # bits
AMPLE = 2**24  # of anything that is counted

Side = Annotated[int, Ge(1), Le(LONGEST_SIDE)]
Size = Annotated[int, Ge(1), Le(AMPLE)]
Width = Annotated[int, Ge(2), Le(WIDEST)]


class ChipError(CircuitError):
    """A circuit, or its activity, passes a limit of the chip. The message names the neuron and the limit."""


@dataclass(frozen=True)
class Chip:
    mesh: tuple[Side, Side]
    neurons: Size
    synapses: Size
    inputs: Size
    targets: Size
    delay: Annotated[int, Ge(1), Le(256)]
    fifo_slots: Size
    dynamic_fifos: Annotated[int, Ge(0), Le(AMPLE)]
    dynamic_slots: Size
    weight_bits: Width
    state_bits: Width
    negative_spikes: bool
    path_bits: Annotated[int, Ge(4), Le(4 * LONGEST_SIDE)] | None
    clock: Rate
    tick: Duration | None
    router_delay: Duration
    rendezvous: bool
    scaling: bool
    event_energy: Energy
    cycle_energy: Energy

    def __post_init__(self) -> None:
        if self.path_bits is not None and self.path_bits % 2:
            raise ChipError(f"path_bits must be even, two for each router, not {self.path_bits}")
        if self.tick is None and self.scaling:
            raise ChipError("scaling stretches the work over a tick, so tick needs a length")
        if self.tick is None and not self.rendezvous:
            raise ChipError("without the rendezvous, clusters keep time by the tick, so tick needs a length")

    @property
    def clusters(self) -> int:
        return self.mesh[0] * self.mesh[1]

    @property
    def reach(self) -> int:
        """Hops that a flit can make. The last two bits of its path lead from the router into the cluster."""
        return sum(self.mesh) - 2 if self.path_bits is None else self.path_bits // 2 - 1

    @property
    def wires(self) -> int:
        """Outputs of one cluster's neurons, each with an address of its own."""
        return self.neurons * (2 if self.negative_spikes else 1)

    @property
    def flit_bits(self) -> int:
        """Fig. 3.5: the AER bit, the tick parity, the address and the path."""
        return 2 + address_bits(self.wires) + 2 * (self.reach + 1)

    @property
    def tick_cycles(self) -> float:
        return 0.0 if self.tick is None else float(self.tick * self.clock)

    def limit(self, key: str) -> str:
        """A size as it is written in an override, for a message."""
        return f"chip.{key}={getattr(self, key)}"


def address_bits(count: int) -> int:
    return (count - 1).bit_length()


def signed_bits(*values: int) -> int:
    """The narrowest two's complement that holds every value."""
    return max(2, *((~value if value < 0 else value).bit_length() + 1 for value in values))
