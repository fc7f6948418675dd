# Our fit to 39 ramps up and 40 down, with an error of 0.8% of the range:
# respike fit crosssim_set.csv crosssim_reset.csv --read-voltage 0.1
law: exponential
alpha_p: 0.001149352
alpha_m: 0.002515573
beta_p: -1.111147
beta_m: 0.1846219
G_min: 1636.771uS
G_max: 2469.784uS
dispersion: {alpha_p: 0.0147, alpha_m: 0.0109, G_min: 0.006, G_max: 0.0033}
source: >-
  Our fit to the example of pulse responses in Sandia's CrossSim 2.0 (BSD-3). The dispersion is that between its
  ramps.
