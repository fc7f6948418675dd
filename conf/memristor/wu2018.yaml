# TaOx/HfOx, as this command makes it:
# respike fit --states 128 --nonlinearity 0.04,-0.63 --on-off 10 --r-on 100kOhm --cycle-to-cycle 3.7%
law: piecewise
alpha_p: 0.007142914
alpha_m: 0.009071603
beta_p: 0.03167671
beta_m: 0.4924034
G_min: 1uS
G_max: 10uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
curve_p:
- [0.0, 0.9999175]
- [1.0, 0.9687377]
curve_m:
- [0.0, 0.9833125]
- [1.0, 0.5960109]
noise: {write: 0.037}
pulse: {V_p: 1.6V, V_m: 1.6V, width: 0.05us}
source: >-
  Wu et al., IEEE Symposium on VLSI Technology (2018). Figures of merit from Table II of the user manual of
  MLP+NeuroSim V3.0.
