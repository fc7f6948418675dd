"""Labelled sounds."""

from respike.data.audio.dataset import Audio, AudioSet, AudioSplit

__all__ = ["Audio", "AudioSet", "AudioSplit"]
