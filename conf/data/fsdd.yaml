# The Free Spoken Digit Dataset 1.0.10 (Jackson et al.): 2,700 + 300 digits of six speakers, as waveforms.
# Without it, generated-sweeps stands in.
kind: audio
name: fsdd
path: null  # your own sounds: class folders of WAV files, or an HDF5 file laid out like N-TIDIGITS18
rate: 8kHz  # waveforms are resampled to this
test_share: 0.2  # held out where a set has no test split
classes_from: null  # folders, subfolders, numbered-folders or names, where the layout allows more than one reading
