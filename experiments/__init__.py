"""Protocols: settings in, an outcome out."""
