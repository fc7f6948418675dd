"""Measurements of a device under programming pulses."""
