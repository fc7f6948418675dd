# AlOx/HfO2, as this command makes it:
# respike fit --states 40 --nonlinearity 1.94,-0.61 --on-off 4.43 --r-on 16.9kOhm --cycle-to-cycle 5%
law: piecewise
alpha_p: 0.04174108
alpha_m: 0.02466626
beta_p: 1.353784
beta_m: 0.4771654
G_min: 13.35702uS
G_max: 59.1716uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
curve_p:
- [0.0, 0.9077818]
- [1.0, 0.1852687]
curve_m:
- [0.0, 0.9842392]
- [1.0, 0.6061943]
noise: {write: 0.05}
pulse: {V_p: 0.9V, V_m: -1V, width: 100us}
source: >-
  Woo et al., IEEE Electron Device Letters 37(8), 994 (2016). Figures of merit from Table II of the user manual of
  MLP+NeuroSim V3.0.
