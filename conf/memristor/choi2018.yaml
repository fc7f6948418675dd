# EpiRAM (Ag:SiGe), as this command makes it:
# respike fit --states 64 --nonlinearity 0.5,-0.5 --on-off 50.2 --r-on 81kOhm --cycle-to-cycle 2%
law: piecewise
alpha_p: 0.01870151
alpha_m: 0.01870151
beta_p: 0.3927106
beta_m: 0.3927106
G_min: 0.2459299uS
G_max: 12.34568uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
curve_p:
- [0.0, 0.9889778]
- [1.0, 0.6650267]
curve_m:
- [0.0, 0.9889778]
- [1.0, 0.6650267]
noise: {write: 0.02}
pulse: {V_p: 5V, V_m: -3V, width: 5us}
source: >-
  Choi et al., Nature Materials 17(4), 335 (2018). Figures of merit from Table II of the user manual of MLP+NeuroSim
  V3.0.
