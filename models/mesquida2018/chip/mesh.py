"""The asynchronous network on chip (section 3.2.1), at the level of transactions: a flit passes a router whole."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from respike.models.mesquida2018.chip.sizes import Chip

NORTH, EAST, SOUTH, WEST = range(4)  # Fig. 3.4
REVERSE = 0b10  # turns a direction round


@dataclass(slots=True)
class Flit:
    """Fig. 3.5. The chip sees only the first three fields; the others are the simulation's."""

    parity: int
    address: int
    path: int
    router: int
    tick: int
    sent: float
    heading: int = -1
    delivered: bool = False


def hops(chip: Chip) -> np.ndarray:
    """The links between every two clusters, which are numbered row by row."""
    row, column = np.divmod(np.arange(chip.clusters), chip.mesh[1])
    return np.abs(row[:, None] - row) + np.abs(column[:, None] - column)


class Mesh:
    """Times are in cycles of the main clock. Each output of a router passes one flit in each router delay."""

    def __init__(self, chip: Chip) -> None:
        self._columns = chip.mesh[1]
        self._steps = {NORTH: -self._columns, EAST: 1, SOUTH: self._columns, WEST: -1}
        self._codes = chip.reach + 1
        self._delay = float(chip.router_delay * chip.clock)
        self._free = [[0.0] * 5 for _ in range(chip.clusters)]  # when each output is, with the cluster's last
        self._offsets: dict[int, int] = {}
        self.conveyed: Counter[tuple[int, int]] = Counter()  # flits, by the tick of their sending and the router
        self.latency = [0.0] * chip.clusters  # summed over a router's flits

    def path(self, origin: int, target: int) -> int:
        """Along the row, then along the column, then back, which means "here". The first code is the lowest."""
        (row, column), (to_row, to_column) = divmod(origin, self._columns), divmod(target, self._columns)
        codes = [EAST if to_column > column else WEST] * abs(to_column - column)
        codes += [SOUTH if to_row > row else NORTH] * abs(to_row - row)
        codes.append(codes[-1] ^ REVERSE)
        # The zeros of Fig. 3.5 would read as hops to the north. No route has a U-turn, so one marks its start.
        codes += [codes[0] ^ REVERSE] * (self._codes - len(codes))
        return sum(code << 2 * place for place, code in enumerate(codes))

    def forward(self, flit: Flit, now: float) -> float:
        """Obey the lowest code and rotate it to the top. Returns when the flit has left the router."""
        router, code = flit.router, flit.path & 0b11
        flit.path = flit.path >> 2 | code << 2 * (self._codes - 1)
        if code == flit.heading ^ REVERSE:
            flit.delivered, output = True, -1
        else:
            flit.router += self._steps[code]
            flit.heading = output = code
        free = self._free[router]
        leaves = free[output] = max(now, free[output]) + self._delay
        self.conveyed[flit.tick, router] += 1
        self.latency[router] += leaves - now
        return leaves

    def origin(self, flit: Flit) -> int:
        """The cluster that a delivered flit came from, by walking its rotated path backwards."""
        if flit.path not in self._offsets:
            codes = [flit.path >> 2 * place & 0b11 for place in range(self._codes - 1)]
            route = [codes.pop()]
            while codes and codes[-1] != route[-1] ^ REVERSE:
                route.append(codes.pop())
            self._offsets[flit.path] = sum(self._steps[code] for code in route)
        return flit.router - self._offsets[flit.path]
