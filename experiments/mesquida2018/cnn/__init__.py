"""The convolutional network of section 5.2. The package is a protocol."""

from respike.experiments.mesquida2018.cnn.protocol import LENGTH_KEYS, Settings, estimated_seconds, run

__all__ = ["LENGTH_KEYS", "Settings", "estimated_seconds", "run"]
