from dataclasses import replace

import numpy as np
import pytest
from brian2 import Hz, ms

from respike.data.audio import AudioSet
from respike.data.audio.samples import joined
from respike.experiments import hearing
from respike.models.cochlea import Cochlea

COCHLEA = Cochlea(64, 100 * Hz, 0.5, 0.5 * ms, 1 * ms, 10 * ms, E_0=0.01, gain=1.7)


def tone(hertz, rate, seconds=0.2):
    time = np.arange(round(rate * seconds)) / rate
    return np.sin(2 * np.pi * hertz * time) * np.minimum(time / 0.02, 1)


@pytest.mark.parametrize("rate", [8000, 48000])
def test_a_tone_drives_its_own_channel_at_the_rate_of_a_leaky_integrator(rate):
    channels, cochlea = [8, 35, 60], replace(COCHLEA, emphasis=0)
    heard = hearing.listen([tone(hertz, rate) for hertz in cochlea.centres(rate)[channels]], rate, cochlea)
    drive = 1.7 * np.log(1 + 1 / 0.01)
    for channel, spikes in zip(channels, heard, strict=True):
        counts = np.bincount(spikes["channel"][spikes["t"] >= 100_000], minlength=64)
        assert np.median(np.flatnonzero(counts >= 0.9 * counts.max())) == pytest.approx(channel, abs=1)
        assert counts[channel] / 0.1 == pytest.approx(1 / (0.01 * np.log(drive / (drive - 1))), rel=0.15)
        assert not counts[np.abs(np.arange(64) - channel) > 25].any()


def test_spikes_depend_neither_on_level_nor_on_offset_nor_on_the_other_sounds():
    sound = tone(700, 8000, 0.05)
    (alone,) = hearing.listen([sound], 8000, COCHLEA)
    silent, faint, _ = hearing.listen([np.zeros(9), sound / 1024 + 0.25, tone(200, 8000, 0.1)], 8000, COCHLEA)
    assert len(alone) > 100
    assert np.array_equal(faint, alone)
    assert len(silent) == 0


def test_a_set_is_heard_once_for_each_cochlea(tmp_path, monkeypatch):
    monkeypatch.setenv("RESPIKE_CACHE", str(tmp_path))
    split = joined([tone(500, 8000, 0.03)], np.array([0]))
    data = AudioSet(split, split, ("a",), 8000, None, "checksum")
    first = hearing.heard(data, COCHLEA)
    assert len(hearing.heard(data, replace(COCHLEA, gain=3)).train[0]) > len(first.train[0])
    monkeypatch.setattr(hearing, "listen", None)
    assert np.array_equal(hearing.heard(data, COCHLEA).test[0], first.test[0])
    assert hearing.heard(first, COCHLEA) is first
