"""Fig. 3.11: one computation of one operator of Fig. 3.10, recorded in Brian2."""

from dataclasses import dataclass

import numpy as np

from respike.engines import Engine
from respike.experiments.mesquida2018.limits import as_input_error
from respike.experiments.mesquida2018.simulation import stimulate
from respike.experiments.mesquida2018.tables import stored
from respike.models.mesquida2018.chip.arrays import Arrays, Inputs, WordBits, role
from respike.models.parameters import Seed
from respike.outcome import Outcome


@dataclass(frozen=True)
class Settings:
    seed: Seed
    engine: Engine
    operator_inputs: Inputs
    word_bits: WordBits

    def __post_init__(self) -> None:
        self.operator()

    def operator(self) -> Arrays:
        return Arrays(operators=1, inputs=self.operator_inputs, bits=self.word_bits, layers=1, cases=1)


@as_input_error()
def run(settings: Settings) -> Outcome:
    circuit, stimulus = settings.operator().build(np.random.default_rng(settings.seed))
    result = stimulate(circuit, stimulus, engine=settings.engine, trace=True)
    trace = result.trace()
    trace["role"] = [role(name) or "Input" for name in trace.neuron]
    trace["spikes"] = trace.groupby("neuron").spike.transform("sum")
    fired = trace[trace.spike > 0].groupby("role").tick.max()
    delay = (fired["Recall"] - fired["Synchronization"]) / 2**settings.word_bits
    value = int(result["y0"][0])
    return stored(trace.assign(result=value, recall_over_input=delay), {"result": value, "spikes": result.spikes[0]})
