# The cochlea of models/cochlea.py, for data that are waveforms. All values are ours.
channels: 64  # as in N-TIDIGITS18
lowest: 100Hz  # the centres rise in equal ratios to 45% of data.rate
emphasis: 0.5  # 3 dB an octave
step: 0.5ms
tau_E: 1ms
tau_v: 10ms
E_0: 0.01
gain: 1.7  # a channel spikes down to 42 dB below the loudest, which reaches 780 Hz at most
