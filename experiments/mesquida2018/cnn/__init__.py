"""The convolutional network of section 5.2. The package is a protocol."""

from respike.experiments.mesquida2018.cnn.protocol import Settings, run

__all__ = ["Settings", "run"]
