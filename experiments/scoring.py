"""Scoring a network that learned without labels."""

import numpy as np

NO_CLASS = -1  # of an output that never spiked, or a sample that got no answer


def labels_by_activity(sample: np.ndarray, output: np.ndarray, labels: np.ndarray, outputs: int) -> np.ndarray:
    """The class for which each output spiked most, given the sample and the output of every spike."""
    spikes = np.zeros((outputs, labels.max() + 1), int)
    np.add.at(spikes, (output, labels[sample]), 1)
    return np.where(spikes.any(axis=1), spikes.argmax(axis=1), NO_CLASS)


def confusion(labels: np.ndarray, answers: np.ndarray, classes: int) -> np.ndarray:
    """Counts with a row for each true class, a column for each answer, and a last column for no answer."""
    counts = np.zeros((classes, classes + 1), int)
    np.add.at(counts, (labels, answers), 1)
    return counts
