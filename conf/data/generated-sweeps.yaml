# 2,000 + 100 generated tones that glide through three pitches. They need no download, and are marked synthetic.
kind: audio
name: generated-sweeps
path: null  # your own sounds: class folders of WAV files, or an HDF5 file laid out like N-TIDIGITS18
rate: 8kHz  # waveforms are resampled to this
test_share: 0.2  # held out where a set has no test split
classes_from: null  # folders, subfolders, numbered-folders or names, where the layout allows more than one reading
