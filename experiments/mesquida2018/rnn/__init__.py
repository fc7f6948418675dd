"""The recurrent networks of section 5.3. The package is a protocol."""

from respike.experiments.mesquida2018.rnn.protocol import Settings, run

__all__ = ["Settings", "run"]
