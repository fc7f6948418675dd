"""The scheduler (section 4.2.3): stimuli wait in FIFOs for their tick, and leave in the order of their targets."""

from collections import Counter
from collections.abc import Sequence

from respike.models.mesquida2018.chip.sizes import Chip

Word = tuple[int, int, bool, int]  # of the synapse memory: target, delay, linear, weight


class FifoFull(Exception):
    def __init__(self, target: int, stimuli: int) -> None:
        self.target, self.stimuli = target, stimuli


class FifoArray:
    """The stimuli of one tick. A neuron's list is its own FIFO, followed by the dynamic ones that it was given."""

    def __init__(self) -> None:
        self.fifos: dict[int, list[Word]] = {}
        self.owners: list[int] = []  # the target register of each dynamic FIFO in use


class Scheduler:
    def __init__(self, chip: Chip) -> None:
        self.chip = chip
        self.arrays = [FifoArray() for _ in range(chip.delay + 1)]  # by the ticks until they are due
        self.marked: set[int] = set()  # the "to be updated" register
        self.dynamic_use: Counter[tuple[int, int]] = Counter()  # ticks, by dynamic FIFO and the slots that it filled

    def rotate(self, ticks: int) -> None:
        """Fig. 4.3 to 4.4: the array that was read becomes the one for the longest delay."""
        turn = ticks % len(self.arrays)
        self.arrays = self.arrays[turn:] + self.arrays[:turn]

    def store(self, words: Sequence[Word], age: int = 0, soonest: int = 1) -> None:
        """Take the stimuli of a spike that is `age` ticks old. None can be due in fewer ticks than `soonest`."""
        arrays, slots, extra = self.arrays, self.chip.fifo_slots, self.chip.dynamic_slots
        if age:
            arrays = [arrays[max(delay - age, soonest)] for delay in range(len(arrays))]
        for word in words:
            array = arrays[word[1]]
            fifo = array.fifos.get(word[0])
            if fifo is None:
                array.fifos[word[0]] = [word]
                continue
            if len(fifo) >= slots and (len(fifo) - slots) % extra == 0:
                if len(array.owners) == self.chip.dynamic_fifos:
                    raise FifoFull(word[0], len(fifo))
                array.owners.append(word[0])
            fifo.append(word)

    def retrieve(self) -> list[tuple[int, Sequence[Word]]]:
        """The priority encoder: each neuron that has stimuli or is marked, the highest first. It clears both."""
        due, self.arrays[0] = self.arrays[0], FifoArray()
        marked, self.marked = self.marked, set()
        unread = {owner: len(due.fifos[owner]) - self.chip.fifo_slots for owner in due.owners}
        for number, owner in enumerate(due.owners):
            self.dynamic_use[number, min(unread[owner], self.chip.dynamic_slots)] += 1
            unread[owner] -= self.chip.dynamic_slots
        return [(target, due.fifos.get(target, ())) for target in sorted(marked.union(due.fifos), reverse=True)]

    @property
    def idle(self) -> bool:
        return not self.marked and not any(array.fifos for array in self.arrays)

    @property
    def waiting(self) -> int:
        return sum(len(fifo) for array in self.arrays for fifo in array.fifos.values())
