"""Labelled grey images."""

from respike.data.images.dataset import Images
from respike.data.images.samples import ImageSet

__all__ = ["ImageSet", "Images"]
