# N-TIDIGITS18 (Anumula et al. 2018): 2,464 + 2,486 spoken digits, as the spikes of a 64-channel silicon cochlea.
# Without it, fsdd stands in.
kind: audio
name: ntidigits
path: null  # your own sounds: class folders of WAV files, or an HDF5 file laid out like N-TIDIGITS18
rate: 8kHz  # waveforms are resampled to this
test_share: 0.2  # held out where a set has no test split
classes_from: null  # folders, subfolders, numbered-folders or names, where the layout allows more than one reading
