# The idealised device of Payvand et al. 2020, section IV: equal steps both ways, the same at every conductance.
law: exponential
alpha_p: 0.01
alpha_m: 0.01
beta_p: 0.0
beta_m: 0.0
G_min: 10nS
G_max: 1uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
