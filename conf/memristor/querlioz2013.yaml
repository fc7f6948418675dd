# Querlioz et al. 2013, section II-C. The paper gives only the ratio of the bounds, and only that ratio enters its model.
law: exponential
alpha_p: 0.01
alpha_m: 0.005
beta_p: 3.0
beta_m: 3.0
G_min: 0.1nS
G_max: 1uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
