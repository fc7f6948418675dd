"""The network that a stored run has trained, for `respike export`, which refuses its winner-take-all."""

from collections.abc import Mapping

import numpy as np

from respike.engines import Stream
from respike.experiments.querlioz2013.classify import Settings
from respike.export import Trained
from respike.models.querlioz2013.network import Layout, network


def classify(settings: Settings, arrays: Mapping[str, np.ndarray]) -> list[Trained]:
    model = settings.model
    G = arrays["conductance"].reshape(model.outputs, -1).T
    image = Stream("image", len(G), np.uint8, model.coding.presentation)
    structure = Layout.of(model, settings.memristor, len(G)), image
    return [Trained(network, structure, {"crossbar.G": G, "outputs.X_th": arrays["threshold"]}, "inputs", "outputs")]
