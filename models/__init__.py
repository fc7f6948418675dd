"""Brian2 equations and wiring, by paper."""
