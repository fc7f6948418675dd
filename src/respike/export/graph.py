"""Units as the nodes of a NIR graph.

NIR's equations are continuous. The parameters here are those for which a forward Euler step of `dt`, with a spike as
an input of 1 for one step, repeats the step of the Brian2 model.
"""

from typing import Any

import nir
import numpy as np
from scipy import sparse

from respike.export import Trained
from respike.export.forms import Form, Inexpressible
from respike.export.step import Step
from respike.export.units import Unit, Units


def graph(trained: Trained, **metadata: Any) -> nir.NIRGraph:
    step = Step(trained)
    builder = _Builder(step, Units(step, trained.output), trained.output)
    return nir.NIRGraph(builder.nodes, builder.edges, metadata={"dt": step.dt, **metadata})


class _Builder:
    def __init__(self, step: Step, units: Units, output: str) -> None:
        self._step, self._units = step, units
        self.nodes: dict[str, nir.NIRNode] = {"input": nir.Input(np.array([step.sizes[step.input]]))}
        self.edges: list[tuple[str, str]] = []
        for name in (name for name in step.rules if name in units.by_name):  # in the order of the schedule
            self._add(name, units.by_name[name])
        self._connect(units.output, "", "output")
        self.nodes["output"] = nir.Output(np.array([step.sizes[output]]))

    def _label(self, name: str) -> str:
        """Frameworks make attributes of the nodes' names, and look for those called input and output."""
        if name == self._step.input:
            return "input"
        return f"{name}_spikes" if name in ("input", "output") else name.replace(".", "_")

    def _add(self, name: str, unit: Unit) -> None:
        size, dt, firing, decay = self._step.sizes[name], self._step.dt, unit.firing, unit.decay

        def each(values: Any) -> np.ndarray:
            return _single(np.broadcast_to(values, size), name)

        drive, parameters = unit.drive, {}
        if decay is not None:
            leaks = decay[0] < 1
            drive = drive.times(1 / (1 - decay) if leaks else 1 / dt)
            parameters = {"r": each(1)} | ({"tau": each(dt / (1 - decay)), "v_leak": each(0)} if leaks else {})
        if firing is None:
            node = (nir.LI if "tau" in parameters else nir.I)(**parameters)
        else:
            threshold = each(firing.threshold)
            if firing.inclusive:  # NIR's test is strict
                threshold = np.nextafter(threshold, np.float32(-np.inf))
            if decay is None:
                node = nir.Threshold(threshold)
            else:
                kind = nir.LIF if "tau" in parameters else nir.IF
                node = kind(**parameters, v_threshold=threshold, v_reset=each(firing.reset))
        self._connect(drive, name, self._label(name))
        self.nodes[self._label(name)] = node

    def _connect(self, drive: Form, name: str, label: str) -> None:
        """A chain of a delay and weights from each source. The first full matrix carries the bias."""
        bias = drive.constant if drive.constant.any() else None
        terms = sorted(drive.terms.items(), key=lambda term: _is_diagonal(term[1]))
        if not terms:  # a node needs a source, even if only its bias counts
            shape = len(drive.constant), self._step.sizes[self._step.input]
            terms = [((self._step.input, 0), sparse.csr_array(shape))]  # type: ignore[list-item]
        for (source, lag), matrix in terms:
            last = self._label(source)
            stem = f"{last}_to_{label}" + (f"_{lag}" if sum(other == source for (other, _), _ in terms) > 1 else "")
            chain: dict[str, nir.NIRNode] = {}
            if lag and not self._units.in_loop(source, name):
                chain[f"{stem}_delay"] = nir.Delay(_single(np.full(matrix.shape[1], lag * self._step.dt), stem))
            if bias is not None:
                chain[stem], bias = nir.Affine(_single(matrix.toarray(), stem), _single(bias, stem)), None
            elif not _is_diagonal(matrix):
                chain[stem] = nir.Linear(_single(matrix.toarray(), stem))
            elif source == name or np.any(matrix.diagonal() != 1):
                chain[stem] = nir.Scale(_single(matrix.diagonal(), stem))
            self.nodes |= chain
            self.edges += zip([last, *chain], [*chain, label], strict=True)


def _is_diagonal(matrix: sparse.csr_array) -> bool:
    return matrix.shape[0] == matrix.shape[1] and matrix.count_nonzero() == np.count_nonzero(matrix.diagonal())


def _single(values: np.ndarray, name: str) -> np.ndarray:
    if not np.isfinite(values).all():
        raise Inexpressible(f"{name}, as one of its parameters is not a finite number")
    return np.array(values, np.float32)
