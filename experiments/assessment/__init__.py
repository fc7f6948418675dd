"""Will a device learn, in what circuit, and what limits it? The simulations behind `respike assess`.

- `rules` reads how each learning rule is tried, and `trials` turns that and the user's overrides into runs.
- `circuits` derives a circuit from a device's own steps, and `search` improves it on held-out training data.
- `ideals` makes one property of the device ideal at a time.
- `study` puts these in order, and `findings` and `statistics` turn the stored runs into the answer.

Nothing here is a protocol. Every run is one that `respike run` can repeat.
"""
