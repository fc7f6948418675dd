import numpy as np
import pytest

from respike.errors import InputError
from respike.experiments.training import fit, hold_out

X = np.random.default_rng(0).normal(size=(105, 2)).astype(np.float32)
OPTIONS = {"epochs": 20, "batch": 10, "learning_rate": 0.1, "seed": 0, "final_share": 0}


def loss(weights, batch):
    return ((batch[0] @ weights - batch[1]) ** 2).mean()


def test_it_finds_the_least_squares_weights_within_a_constraint():
    samples, start = (X, X @ [1, -2]), np.zeros(2, np.float32)
    trained = fit(loss, start, samples, lambda w: -loss(w, samples), constrain=lambda w: w.clip(-1.5), **OPTIONS)
    best = np.linalg.lstsq(X[:, :1], samples[1] + 1.5 * X[:, 1])[0]
    np.testing.assert_allclose(trained.parameters, [*best, -1.5], atol=0.02)


def test_it_keeps_the_epoch_with_the_best_score_and_not_the_last():
    seen = []

    def score(weights):
        seen.append(np.array(weights))
        return -abs(len(seen) - 2)

    trained = fit(loss, np.zeros(2, np.float32), (X, X @ [9, 9]), score, **OPTIONS)
    assert trained.epoch == 2
    np.testing.assert_array_equal(trained.parameters, seen[1])
    assert np.all(seen[-1] > seen[1])


def test_the_two_parts_of_a_split_share_nothing_and_are_never_empty():
    assert sorted(np.concatenate(hold_out(10, 0.3, seed=1))) == list(range(10))
    assert [len(hold_out(10, share, seed=1)[1]) for share in (0.001, 0.3, 0.999)] == [1, 3, 9]
    with pytest.raises(InputError, match="at least 2"):
        hold_out(1, 0.5, seed=1)
