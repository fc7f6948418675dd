"""The sheet of samples that `respike data show` draws for each kind of data."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from respike.configuration.composition import CONF
from respike.configuration.validation import validate
from respike.configuration.yaml_files import read_yaml
from respike.figures import samples


def draw(settings: Any) -> Figure:
    """`settings` are those of a data config."""
    data = settings.load()
    if settings.kind == "images":
        images = {"train": data.train_images, "test": data.test_images}
        labels = {"train": data.train_labels, "test": data.test_labels}
        return samples.images(data.classes, labels, lambda split, index: images[split][index])

    splits = {"train": data.train, "test": data.test}
    labels = {name: split.labels for name, split in splits.items()}
    if settings.kind == "events":
        return samples.events(data.classes, labels, lambda split, index: splits[split][index], data.sensor_size)
    if settings.kind == "accelerations":
        levels = {name: settings.levels(split.g) for name, split in splits.items()}
        edges = np.linspace(-settings.full_scale, settings.full_scale, 2**settings.bits + 1)
        return samples.accelerations(data.classes, labels, levels, edges)

    sounds = {(split, index): splits[split][index] for *_, split, index in samples.chosen(data.classes, labels)}
    channels = data.channels
    if channels is None:  # waveforms, of which only those on the sheet need to pass through the default cochlea
        from respike.experiments.hearing import listen
        from respike.models.cochlea import Cochlea

        cochlea = validate(Cochlea, read_yaml(CONF / "cochlea" / "gammatone.yaml"), "cochlea")
        sounds = dict(zip(sounds, listen(list(sounds.values()), data.rate, cochlea), strict=True))
        channels = cochlea.channels
    return samples.spikes(data.classes, labels, lambda split, index: sounds[split, index], channels)
