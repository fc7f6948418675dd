# The frames of section 5.3.2 of Mesquida 2018.
bins: event-driven  # Fig. 5.12; constant keeps the empty frames, Fig. 5.11
frame: 5ms
# Ours: the bulk of a sound is where its smoothed activity is above a share of its peak, but for short pauses.
smoothing: 25ms
floor: 0.05
pause: 150ms
