"""Labelled sounds."""

from respike.data.audio.dataset import Audio
from respike.data.audio.samples import AudioSet, AudioSplit

__all__ = ["Audio", "AudioSet", "AudioSplit"]
