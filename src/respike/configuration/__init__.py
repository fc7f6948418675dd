"""From overrides and YAML files to validated settings: Hydra composition, typed dataclasses and units."""
