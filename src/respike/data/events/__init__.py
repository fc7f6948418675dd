"""Labelled recordings of an event camera."""

from respike.data.events.dataset import Events, EventSet, EventSplit

__all__ = ["EventSet", "EventSplit", "Events"]
