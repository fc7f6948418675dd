"""The plan that a GPU engine would be given, run on Brian2's NumPy target instead."""

from dataclasses import dataclass

import numpy as np
from brian2 import Clock, second

from respike.engines import Engine
from respike.engines.gpu.portable.assemble import assemble
from respike.engines.gpu.portable.functions import functions
from respike.engines.gpu.simulation import RewiredSimulation
from respike.engines.runtime import RuntimeSimulation


@dataclass(frozen=True)
class Rewired(Engine):
    def build(self, wiring, *structure):
        return _OnNumpy(self.name, wiring, structure)


class _OnNumpy(RewiredSimulation):
    def _run(self, seconds, seed, values, streams, report):
        rewiring, streams = self.rewired(values), streams | self._description.streams
        plan = rewiring.plan
        namespace = functions(plan.streams)
        for name, facts in plan.streams.items():
            namespace[f"aux_stream_{name}"].implementations.add_implementation("numpy", _reader(streams[name], facts))
        simulation = RuntimeSimulation(
            "numpy", "double", lambda: assemble(plan, Clock(plan.dt * second), namespace), ()
        )
        duration = rewiring.steps(seconds) * plan.dt * second
        return rewiring.results(simulation.run(duration, seed, rewiring.values(seed)))


def _reader(rows, facts):
    """NumPy evaluates both branches of a condition, so it also reads columns that are then not used."""

    def read(time, column):
        row = (np.asarray(time) / float(facts["dt"]) + float(facts["early"])).astype(int) % len(rows)
        return rows[row, np.clip(column, 0, rows.shape[1] - 1)].astype(float)

    return read
