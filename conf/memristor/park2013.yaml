# PCMO, as this command makes it:
# respike fit --states 50 --nonlinearity 3.68,-6.76 --on-off 6.84 --r-on 23MOhm --cycle-to-cycle 1%
law: piecewise
alpha_p: 0.0668127
alpha_m: 0.182386
beta_p: 1.898205
beta_m: 1.999406
G_min: 0.006356471uS
G_max: 0.04347826uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
curve_p:
- [0.0, 0.8531026]
- [1.0, 0.0306516]
curve_m:
- [0.0, 0.8466935]
- [1.0, 3.941413e-05]
noise: {write: 0.01}
pulse: {V_p: -2V, V_m: 2V, width: 1000us}
source: >-
  Park et al., IEEE International Electron Devices Meeting (2013). Figures of merit from Table II of the user manual
  of MLP+NeuroSim V3.0. The table gives its variation as below 1%; this is that bound.
