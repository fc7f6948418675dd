"""One drawn network, which plays event rows and keeps what it has learned."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from respike.engines import Engine, Stream
from respike.experiments.lewden2019.event_rows import EventRows
from respike.models.lewden2019.network import STATE, STEP, Layout, network
from respike.models.memristor import Memristor
from respike.models.synapse import Synapse
from respike.system.console import progress

_PIECE = 4096  # samples
_FIRST_GUESS = 0.1  # of the share of rows that are played; too low a guess only costs one more piece
_MARGIN, _SPARE_STEPS = 1.03, 10_000
_FOR_EVER = 2**31 - 1  # spikes to wait for


@dataclass(frozen=True, eq=False)
class Spikes:
    """At most one for each sample, in order."""

    sample: np.ndarray
    output: np.ndarray
    column: np.ndarray  # the summed conductance of that output afterwards, in units of G_max


class Instance:
    def __init__(self, engine: Engine, outputs: int, synapse: Synapse, values: dict[str, Any], like: EventRows) -> None:
        """It can play event rows that have the width and the type of those of `like`."""
        width = like.rows.shape[1]
        streams = Stream("event_rows", width, like.rows.dtype, STEP), Stream("span", 2, np.int64, STEP)
        self._simulation = engine.build(network, Layout(like.inputs, outputs, synapse, width - 1), *streams)
        self.values = dict(values)
        self.steps = self.idle_steps = 0
        self._share_played = _FIRST_GUESS

    def freeze(self, in_use: np.ndarray) -> None:
        """End the training: no learning, no homeostasis, no refractory count, and only these outputs."""
        self.values |= {"crossbar.learning": 0, "outputs.K_step": 0, "outputs.N_refrac": 0}
        self.values["outputs.waiting"] = np.where(in_use, 0, _FOR_EVER)

    def drift(self, memristor: Memristor, rng: np.random.Generator) -> None:
        """Let the time between training and test pass."""
        if memristor.drift.nu:
            G = memristor.drifted(self.values["crossbar.G"], self.values["crossbar.G_min"], rng)
            column = G.reshape(-1, len(self.values["outputs.G_column"])).sum(axis=0)
            self.values |= {"crossbar.G": G, "outputs.G_column": column}

    def play(self, title: str, event_rows: EventRows, samples: int) -> Spikes:
        """Show the recordings in order, over and over.

        The length of a run is fixed in advance, but a sample ends at its output spike. So the samples are played in
        pieces, each as long as the last one suggests, and each goes on from the very step at which the last stopped.
        """
        pieces = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
        done, is_within_sample = 0, False
        with progress(title) as report:
            while done < samples:
                first, count = done % len(event_rows), min(samples - done, _PIECE)
                if len(event_rows) > _PIECE:
                    count = min(count, len(event_rows) - first)
                state = self._run(event_rows, (first + np.arange(count)) % len(event_rows), is_within_sample)
                pieces.append((done + state["spikes.last_sample"], state["spikes.i"], state["spikes.G_column"]))
                finished = int(state["control.sample"][0])
                done, is_within_sample = done + finished, finished < count
                report(done / samples)
        return Spikes(*map(np.concatenate, zip(*pieces, strict=True)))

    def _run(self, event_rows: EventRows, recordings: np.ndarray, is_within_sample: bool) -> dict[str, np.ndarray]:
        part = event_rows[recordings.min() : recordings.max() + 1]
        spans = np.column_stack([part.starts[:-1], np.diff(part.starts)])[recordings - recordings.min()]
        rows = int(spans[:, 1].sum())
        steps = min(int(_MARGIN * self._share_played * rows) + _SPARE_STEPS, rows + 1)
        start = {"control.sample": 0} if is_within_sample else {"control.sample": -1, "control.length": 0}
        state = self._simulation.run(
            steps * STEP,
            values=self.values | start | {"control.samples": len(recordings)},
            streams={"event_rows": part.rows, "span": np.vstack([spans, [0, 1]])},  # ends on a row without an event
        )
        self.values |= {name: state[name] for name in STATE if name in state}
        busy = int(state["control.busy_steps"][0])
        self.steps, self.idle_steps = self.steps + steps, self.idle_steps + steps - busy
        self._share_played = busy / max(spans[: state["control.sample"][0], 1].sum(), busy, 1)
        return state
