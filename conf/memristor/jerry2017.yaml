# HZO FeFET, as this command makes it:
# respike fit --states 32 --nonlinearity 1.75,1.46 --on-off 45 --r-on 559.28kOhm --cycle-to-cycle 0.5%
law: piecewise
alpha_p: 0.06104211
alpha_m: 0.01929824
beta_p: 1.250409
beta_m: -1.076527
G_min: 0.03973363uS
G_max: 1.788013uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
curve_p:
- [0.0, 0.9183587]
- [1.0, 0.2210194]
curve_m:
- [0.0, 0.8450603]
- [1.0, 2.745483]
noise: {write: 0.005}
pulse: {V_p: 3.65V, V_m: -2.95V, width: 0.075us}
source: >-
  Jerry et al., IEEE International Electron Devices Meeting (2017). Figures of merit from Table II of the user manual
  of MLP+NeuroSim V3.0. Its pulses were not identical, so a circuit with identical ones would not get these ramps. The
  voltages are means. The table gives its variation as below 0.5%; this is that bound.
