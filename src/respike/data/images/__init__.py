"""Labelled grey images."""

from respike.data.images.dataset import Images, ImageSet

__all__ = ["ImageSet", "Images"]
