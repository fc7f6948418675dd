"""The network that a stored run has trained, for `respike export`."""

from collections.abc import Mapping

import numpy as np

from respike.engines import Stream
from respike.experiments.payvand2020.classify import Settings
from respike.export import Trained
from respike.models.payvand2020.network import wiring
from respike.models.payvand2020.parameters import STEP


def classify(settings: Settings, arrays: Mapping[str, np.ndarray]) -> list[Trained]:
    """Its output is the classifier of the last layer."""
    width, height, polarities = map(int, arrays["sensor_size"])
    layers = settings.model.geometries(height, width, polarities)
    structure = layers, len(arrays["classes"]), Stream("spikes", width * height * polarities, np.uint8, STEP), None
    values = {name: array for name, array in arrays.items() if "." in name}
    return [Trained(wiring, structure, values, "spikes", f"readout{len(layers)}.y")]
