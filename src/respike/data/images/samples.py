"""Images as a network gets them."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class ImageSet:
    """Labelled grey images, as `Images.load` returns them.

    Attributes
    ----------
    train_images, test_images
        Bytes of the shape (images, height, width), from 0 for no ink to 255.
    train_labels, test_labels
        For each image, the index of its class in `classes`.
    classes
        The names of the classes.
    """

    train_images: np.ndarray
    train_labels: np.ndarray
    test_images: np.ndarray
    test_labels: np.ndarray
    classes: tuple[str, ...]
