"""Runs of a sweep that are computed together."""

import shutil

import numpy as np
import pytest
from support import require, run_of, settings_of

from respike.engines import engine
from respike.execution.run_groups import run_groups
from respike.experiments.querlioz2013 import classify, instances
from respike.models.querlioz2013 import equations

SMALL = "experiment=querlioz2013", "preset=smoke", "data=generated-digits"
NEIGHBOURS = [
    (),
    ("memristor.dispersion.alpha_p=0.5", "memristor.dispersion.G_max=0.5"),
    ("model.X_th_dispersion=0.5", "memristor.alpha_m=0.02", "model.G_initial_dispersion=1"),
]


@pytest.fixture
def layers_trained(monkeypatch):
    counts, train = [], instances.Instances.train
    monkeypatch.setattr(
        instances.Instances, "train", lambda self, *rest: counts.append(len(self._each)) or train(self, *rest)
    )
    engine._build.cache_clear()
    yield counts
    engine._build.cache_clear()


def assert_as_alone(group):
    for settings, together in zip(group, classify.run_together(group), strict=True):
        alone = classify.run(settings)
        assert together.metrics == alone.metrics
        for name, array in alone.arrays.items():
            np.testing.assert_array_equal(together.arrays[name], array, err_msg=name)


@pytest.mark.parametrize("compiler", [None, "clang++"])
def test_each_run_gets_the_very_numbers_that_it_gets_alone(layers_trained, monkeypatch, compiler):
    if compiler:
        require(shutil.which(compiler), f"needs {compiler}")
        monkeypatch.setenv("CXX", compiler)
    assert_as_alone([settings_of(*SMALL, *own) for own in NEIGHBOURS])
    assert layers_trained == [3, 1, 1, 1]


def test_runs_with_other_circuits_go_together_if_their_synapses_have_the_same_features(layers_trained):
    circuits = [
        ("circuit.probability_down=0.3", "memristor.stuck.at_max=0.1"),
        (),
        ("circuit.reference=0.1", "memristor.drift.nu=0.02"),
        ("circuit.probability_up=0.5", "circuit.reference=0", "memristor.G_min=200nS"),
    ]
    assert [len(group) for group in run_groups([run_of(*SMALL, *own) for own in circuits])] == [4]
    assert_as_alone([settings_of(*SMALL, *own) for own in circuits])
    assert layers_trained[:2] == [3, 1]


def test_an_edit_that_couples_the_layers_makes_the_runs_go_one_by_one(layers_trained, monkeypatch):
    monkeypatch.setattr(equations, "RESET", equations.RESET + "; X_th += 1e-3 * rand()")
    assert_as_alone([settings_of(*SMALL, *own) for own in NEIGHBOURS])
    assert layers_trained == [1] * 6


@pytest.mark.parametrize(
    ("shared", "swept", "count", "cores", "sizes"),
    [
        ((), "model.X_th_dispersion", 9, 1, [9]),
        ((), "model.X_th_dispersion", 7, 2, [4, 3]),
        ((), "model.X_th_dispersion", 12, 1, [6, 6]),
        ((), "model.X_th_dispersion", 4, 4, [1] * 4),
        (("model.outputs=300",), "model.X_th_dispersion", 3, 1, [1] * 3),
        (("engine=brian2",), "model.X_th_dispersion", 3, 1, [1] * 3),
        ((), "seed", 3, 1, [1] * 3),
        ((), "model.gain", 3, 1, [1] * 3),
    ],
)
def test_only_runs_with_the_same_input_go_together_and_no_core_is_left_idle(shared, swept, count, cores, sizes):
    runs = [run_of(*SMALL, *shared, f"{swept}={value + 1}") for value in range(count)]
    found = run_groups(runs, cores)
    assert [len(group) for group in found] == sizes
    assert sorted(id(run) for group in found for run in group) == sorted(map(id, runs))
