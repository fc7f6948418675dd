"""The network that a stored run has trained, for `respike export`, which refuses its winner-take-all."""

from collections.abc import Mapping

import numpy as np

from respike.engines import Stream
from respike.experiments.lewden2019.classify import Settings
from respike.export import Trained
from respike.models.lewden2019.network import STEP, Layout, network
from respike.models.synapse import Synapse


def classify(settings: Settings, arrays: Mapping[str, np.ndarray]) -> list[Trained]:
    G = arrays["conductance"].reshape(settings.model.outputs, -1).T / float(settings.memristor.G_max)
    layout = Layout(len(G), settings.model.outputs, Synapse.of(settings.memristor), events_per_step=1)
    structure = layout, Stream("event_rows", 2, np.int64, STEP), Stream("span", 2, np.int64, STEP)
    return [Trained(network, structure, {"crossbar.G": G}, "inputs", "outputs")]
