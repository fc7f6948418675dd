import numpy as np
import pytest
from support import settings_of

from respike.errors import InputError
from respike.experiments.mesquida2018 import cnn_encoding
from respike.experiments.mesquida2018.cnn import protocol, training
from respike.experiments.training import Fitted

SMALL = "experiment=mesquida2018_cnn", "preset=smoke", "data=generated-digits"


def test_training_that_knows_the_rounding_loses_nothing_in_spikes():
    lengths = "train.samples=21600", "retrain.samples=5400", "test.samples=100"
    outcome = protocol.run(settings_of(*SMALL, "conversion=lossless", *lengths))
    plain, skipping = outcome.metrics["circuits"]
    assert plain["recognition_rate"] == skipping["recognition_rate"] == outcome.metrics["quantised_rate"] > 0.6
    assert plain["mismatches"] == skipping["mismatches"] == 0
    assert skipping["most_spikes"] < plain["spikes"] == plain["neurons"] + 2 * 18 * 18
    assert 8 <= plain["largest_result"] <= 15
    assert max(np.abs(outcome.arrays[name]).max() for name in ("C1", "C2", "Fc")) == 15
    assert outcome.basis == "shortened"


def test_a_pixel_is_sent_as_a_sixteenth_of_its_intensity():
    arrays = cnn_encoding.run(settings_of("experiment=mesquida2018_cnn_encoding", "data=generated-digits")).arrays
    np.testing.assert_array_equal(arrays["last"] - arrays["first"], np.arange(256) // 16)
    assert arrays["image"].shape == (18, 18)


@pytest.mark.parametrize(
    ("override", "message"), [("cnn.kernel_size=9", "too small"), ("cnn.kernels=[900,900]", "limit")]
)
def test_a_network_that_cannot_be_built_is_refused_before_training(override, message):
    with pytest.raises(InputError, match=message):
        protocol.run(settings_of(*SMALL, override))


def test_runs_share_a_step_of_training_only_if_nothing_that_it_depends_on_differs(tmp_path, monkeypatch):
    monkeypatch.setenv("RESPIKE_CACHE", str(tmp_path))
    steps = []

    def fit(loss, weights, *samples_and_score, **options):
        steps.append(options)
        return Fitted([np.asarray(matrix) + len(steps) for matrix in weights], 1, np.zeros(1), np.zeros(1))

    def trained(*overrides, pooling="max"):
        return training.Trainer(settings_of(*SMALL, *overrides), pooling).in_floats()[0][0]

    monkeypatch.setattr(training, "fit", fit)
    np.testing.assert_array_equal(trained(), trained("conversion=lossless", "retrain.samples=64"))
    assert len(steps) == 1
    for override in ("seed=9", "train.learning_rate=0.5", "validation_share=0.2"):
        trained(override)
    trained(pooling="mean")
    assert len(steps) == 5
