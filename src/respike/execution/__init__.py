"""A run and its id, the groups in which runs are computed, checkpoints, and estimates of their time."""
