"""Labelled recordings of an event camera."""

from respike.data.events.dataset import Events
from respike.data.events.samples import EventSet, EventSplit

__all__ = ["EventSet", "EventSplit", "Events"]
