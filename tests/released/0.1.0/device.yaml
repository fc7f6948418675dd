# Written by respike fit. The fit's error is 0.0% of the range.
format: 1
law: exponential
alpha_p: 0.0599997
alpha_m: 0.04999988
beta_p: 1.999993
beta_m: 1.499997
G_min: 1.999984uS
G_max: 40uS
dispersion:
  alpha_p: 0.0
  alpha_m: 0.0
  G_min: 0.0
  G_max: 0.0
