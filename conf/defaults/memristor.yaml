# What a device has unless its file says otherwise: all of it is off. models/memristor.py describes each key.
dispersion: {beta_p: 0.0, beta_m: 0.0}
curve_p: null  # for law: piecewise, 2 to 8 points [x, factor]
curve_m: null
noise: {write: 0.0, step: 0.0, read: 0.0}
stuck: {at_min: 0.0, at_max: 0.0}
drift: {nu: 0.0, dispersion: 0.0, t0: 1s, time: 86400s}  # ours: the test comes a day after training
pulse: {V_p: null, V_m: null, width: null}
source: null
