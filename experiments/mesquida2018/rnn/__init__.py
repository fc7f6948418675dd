"""The recurrent networks of section 5.3. The package is a protocol."""

from respike.experiments.mesquida2018.rnn.protocol import LENGTH_KEYS, Settings, estimated_seconds, run

__all__ = ["LENGTH_KEYS", "Settings", "estimated_seconds", "run"]
