"""Stored runs in, tables and Matplotlib figures out."""
