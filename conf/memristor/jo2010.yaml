# Ag:a-Si, as this command makes it:
# respike fit --states 97 --nonlinearity 2.4,-4.88 --on-off 12.5 --r-on 26MOhm --cycle-to-cycle 3.5%
law: piecewise
alpha_p: 0.02454419
alpha_m: 0.05485651
beta_p: 1.566936
beta_m: 1.984052
G_min: 0.003076923uS
G_max: 0.03846154uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
curve_p:
- [0.0, 0.8856499]
- [1.0, 0.1194671]
curve_m:
- [0.0, 0.8470906]
- [1.0, 0.005751046]
noise: {write: 0.035}
pulse: {V_p: 3.2V, V_m: -2.8V, width: 300us}
source: >-
  Jo et al., Nano Letters 10(4), 1297 (2010). Figures of merit from Table II of the user manual of MLP+NeuroSim V3.0.
