"""The settings of the experiments that run the arrays of Fig. 3.10 on a chip."""

from dataclasses import dataclass

import numpy as np

from respike.models.mesquida2018.chip.arrays import Arrays
from respike.models.mesquida2018.chip.sizes import Chip
from respike.models.mesquida2018.circuit import Circuit
from respike.models.mesquida2018.coding import Stimulus
from respike.models.parameters import Seed

_THESIS_OPERATORS = 200  # section 3.5.4


@dataclass(frozen=True)
class Workload:
    seed: Seed
    chip: Chip
    arrays: Arrays

    @property
    def is_full_size(self) -> bool:
        return self.arrays.operators >= _THESIS_OPERATORS

    @property
    def seconds(self) -> float:
        """Roughly what one run of the processor takes: a few microseconds for each event and each update."""
        arrays = self.arrays
        return 1e-5 * arrays.operators * arrays.cases * (10 * arrays.inputs + 5 * 2**arrays.bits)

    def build(self) -> tuple[Circuit, Stimulus]:
        return self.arrays.build(np.random.default_rng(self.seed))
