"""An edit of the equations reaches the classifier on every engine, and the chip's neuron too."""

import numpy as np
import pytest
from support import settings_of
from support.edited import edited

from respike.engines import Engine
from respike.experiments.camisa2022 import neuron
from respike.experiments.camisa2022.forward import Forward
from respike.models.camisa2022 import equations
from respike.models.camisa2022.network import Layout, initial_weights

EDITS = {
    "a leak towards a voltage below the reset": ('"-V / tau_leak"', '"-(V + V_th) / tau_leak"'),
    "a threshold above V_th": ('"V >= V_th"', '"V >= 1.5 * V_th"'),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_changes_the_classifiers_spikes_alike_on_jax_and_on_stock_brian2(name):
    settings, rng = settings_of("experiment=camisa2022"), np.random.default_rng(0)
    layout, cell = Layout.of(settings.layers, 4, 2), settings.model.neuron
    weights = [matrix[None] for matrix in initial_weights(layout, cell, settings.layers, rng)]
    levels = rng.integers(16, size=(1, 30, 3), dtype=np.uint8)

    def counts(*engine):
        layers = Forward(Engine(*engine), layout, cell, settings.layers).activity(weights, levels)
        return np.concatenate([layer.ravel() for layer in layers]).tolist()

    before = counts("brian2", "numpy")
    with edited(equations, *EDITS[name]):
        assert counts("jax") == counts("brian2", "numpy") != before


def test_the_chips_neuron_has_the_same_threshold():
    settings = settings_of("experiment=camisa2022_neuron")
    with edited(equations, *EDITS["a threshold above V_th"]):
        bias = neuron.run(settings).metrics["bias"]
    # The bias that charges 100 fF to 300 mV within the 8 ms between two spikes at 91 Hz, against the leak.
    assert bias == pytest.approx(100e-15 * 0.3 / 0.1 / (1 - np.exp(-0.008 / 0.1)), rel=0.04)
