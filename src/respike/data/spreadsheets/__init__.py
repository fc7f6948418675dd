"""Tables that people type or export: their encoding, cells, numbers and units."""
