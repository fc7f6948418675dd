"""Hydra configs: models, data, engines, experiments, presets, papers and their claims."""
