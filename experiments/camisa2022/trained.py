"""The networks that a stored run has trained, for `respike export`."""

from collections.abc import Mapping

import numpy as np

from respike.engines import Stream
from respike.experiments.camisa2022.classify import Settings
from respike.export import Trained
from respike.models.camisa2022.network import AXES, LAYERS, Layout, network, values


def classify(settings: Settings, arrays: Mapping[str, np.ndarray]) -> list[Trained]:
    layout = Layout.of(settings.layers, settings.data.bits, len(arrays["classes"]))
    structure = layout, Stream("sample", AXES, np.uint8, settings.layers.slots * settings.layers.slot)
    return [
        Trained(network, structure, values(layout, settings.model.neuron, weights), "inputs", LAYERS[-1])
        for weights in zip(*(arrays[f"weights_{name}"] for name in LAYERS), strict=True)
    ]
