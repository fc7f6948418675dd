"""One cluster, to the cycle and the bit: the controller (section 4.2.2) and the pipeline (sections 3.4.1 and 4.2.1).

Times are in cycles of the main clock. The pipeline never stalls, so the cycle of each operation follows from its place.
"""

from collections import Counter
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from respike.models.mesquida2018.chip.mapping import Memories, Row
from respike.models.mesquida2018.chip.scheduler import FifoFull, Scheduler, Word
from respike.models.mesquida2018.chip.sizes import Chip, ChipError, signed_bits

STAGES = ("priority encoder", "manager", "memory read", "computation")  # Fig. 3.13
FILL = len(STAGES) - 1


class Work(NamedTuple):
    """What the pipeline did in one tick."""

    tick: int
    start: int
    end: int
    divider: int  # of the main clock
    cycles: int  # of the computation unit: one for a stimulus, or for an update without any
    stimuli: int
    updates: int  # each is one read and one write of a neuron's variables


class Operation(NamedTuple):
    """One cycle of the computation unit: a row of Fig. 3.12 and 3.14."""

    tick: int
    done: int
    target: int
    linear: bool
    weight: int
    writes: bool
    spike: int
    potential: int
    level: int
    marked: bool


class Cluster:
    def __init__(self, number: int, chip: Chip, memories: Memories, traced: bool = False) -> None:
        self.number, self.chip, self.memories = number, chip, memories
        self.scheduler = Scheduler(chip)
        self.potentials: list[int] = []
        self.levels: list[int] = []
        self.tick = 0
        self.converted = 0  # when the controller has stored all that it was given

        self.work: list[Work] = []
        self.trace: list[Operation] | None = [] if traced else None
        self.depths: Counter[tuple[int, int]] = Counter()  # updates, by neuron and the stimuli that it took
        self.crowds: set[tuple[int, ...]] = set()  # the depths above 1 that met in a tick
        self.lowest = self.highest = 0  # of any potential or level
        self.received = 0

    def configure(self) -> None:
        """Give each neuron its starting charge."""
        neurons = self.memories.neurons
        self.potentials, self.levels = [neuron.charge for neuron in neurons], [0] * len(neurons)
        self.scheduler.marked = {
            target for target, neuron in enumerate(neurons) if neuron.bipolar and neuron.charge <= -neuron.threshold
        }

    def advance(self, tick: int) -> None:
        if tick != self.tick:
            self.scheduler.rotate(tick - self.tick)
            self.tick = tick

    def convert(self, row: Row, now: float, age: int = 0, soonest: int = 1) -> None:
        """A cycle for the address, which may overlap the spike before, then a cycle for each synapse."""
        first, count = row
        self.converted = max(ceil(now) + 1, self.converted) + count
        try:
            self.scheduler.store(self.memories.synapses[first : first + count], age, soonest)
        except FifoFull as full:
            raise ChipError(
                f"the FIFO of neuron {self.memories.neurons[full.target].name!r} is full in tick {self.tick}: "
                f"stimulus {full.stimuli + 1} is past {self.chip.limit('fifo_slots')}, and cluster {self.number} has "
                f"no dynamic one left of {self.chip.limit('dynamic_fifos')}"
            ) from None

    def compute(self, start: int, deadline: float) -> tuple[int, list[tuple[int, int]]]:
        """Update the tick's neurons. Returns when that ends, and the time and the wire of each spike."""
        queue = self.scheduler.retrieve()
        if not queue:
            return start, []
        depths = [len(words) for _, words in queue]
        stimuli = sum(depths)
        cycles = stimuli + depths.count(0)
        # The work is known in advance, so the clock can be as slow as still meets the deadline (section 3.4.2).
        divider = max(int((deadline - start) // (cycles + FILL)), 1) if self.chip.scaling else 1

        spikes, now = [], start + FILL * divider
        for target, words in queue:
            now += (len(words) or 1) * divider
            if self.trace is not None:
                self.trace += self._accumulation(target, words, now, divider)
            if spike := self._update(target, words):
                spikes.append((now, 2 * target + (spike < 0)))
            if self.trace is not None:
                self.trace.append(self._write_back(target, words, now, spike))

        self.work.append(Work(self.tick, start, now, divider, cycles, stimuli, len(queue)))
        self.depths.update(zip((target for target, _ in queue), depths, strict=True))
        self.crowds.add(tuple(sorted(depth for depth in depths if depth > 1)))
        return now, spikes

    def _update(self, target: int, words: Sequence[Word]) -> int:
        """The computation unit. Returns the spike as 1, 0 or -1.

        It must compute the neuron of `../equations.py`, and every run checks that it does. A neuron is updated only in
        a tick in which it has a stimulus or is marked, so mark any neuron that changes by itself, as a leaky one does.
        """
        potential, level = self.potentials[target], self.levels[target]
        for _, _, linear, weight in words:
            if linear:
                level += weight
            else:
                potential += weight
        potential += level
        # Two's complement forgives a partial sum that wraps, so only the two totals have to fit.
        if not (self.lowest <= potential <= self.highest and self.lowest <= level <= self.highest):
            self._widen(target, potential, level)

        _, threshold, _, subtracts, bipolar = self.memories.neurons[target]
        spike = 1 if potential >= threshold else -1 if bipolar and potential <= -threshold else 0
        if spike:
            potential, level = (potential - spike * threshold, level) if subtracts else (0, 0)
        # A neuron that is still past its threshold must come back too, which section 4.2.1 leaves out.
        if level or potential >= threshold or (bipolar and potential <= -threshold):
            self.scheduler.marked.add(target)
        self.potentials[target], self.levels[target] = potential, level
        return spike

    def _widen(self, target: int, potential: int, level: int) -> None:
        for what, value in (("linear level", level), ("potential", potential)):
            if signed_bits(value) > self.chip.state_bits:
                raise ChipError(
                    f"the {what} of neuron {self.memories.neurons[target].name!r} overflows in tick {self.tick}: "
                    f"{value} needs {signed_bits(value)} bits, more than {self.chip.limit('state_bits')}"
                )
        self.lowest, self.highest = min(self.lowest, potential, level), max(self.highest, potential, level)

    def _accumulation(self, target: int, words: Sequence[Word], end: int, divider: int) -> list[Operation]:
        """The cycles before a neuron's last, whose sums stay in the computation unit."""
        potential, level, rows = self.potentials[target], self.levels[target], []
        for place, (_, _, linear, weight) in enumerate(words[:-1], start=1):
            potential, level = (potential, level + weight) if linear else (potential + weight, level)
            done = end - (len(words) - place) * divider
            rows.append(Operation(self.tick, done, target, linear, weight, False, 0, potential, level, False))
        return rows

    def _write_back(self, target: int, words: Sequence[Word], end: int, spike: int) -> Operation:
        """An update without a stimulus passes as a punctual weight of 0, as in Fig. 3.12."""
        linear, weight = words[-1][2:] if words else (False, 0)
        state = self.potentials[target], self.levels[target], target in self.scheduler.marked
        return Operation(self.tick, end, target, linear, weight, True, spike, *state)
