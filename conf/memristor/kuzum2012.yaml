# GST phase change, as this command makes it:
# respike fit --states 100 --nonlinearity 0.105,2.4 --on-off 19.8 --r-on 4.71kOhm --cycle-to-cycle 1.5%
law: piecewise
alpha_p: 0.009896636
alpha_m: 0.005232966
beta_p: 0.08312542
beta_m: -1.566936
G_min: 10.72294uS
G_max: 212.3142uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
curve_p:
- [0.0, 0.9994432]
- [1.0, 0.9196881]
curve_m:
- [0.0, 0.5724793]
- [1.0, 4.243983]
noise: {write: 0.015}
pulse: {V_p: 0.7V, V_m: 3V}
source: >-
  Kuzum et al., Nano Letters 12(5), 2179 (2012). Figures of merit from Table II of the user manual of MLP+NeuroSim
  V3.0. Its pulses were not identical, so a circuit with identical ones would not get these ramps. The voltages are
  means. The table gives 100 to 120 states, and widths of 6 us up and 125 ns down.
