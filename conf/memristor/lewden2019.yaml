# Lewden et al. 2019, Eq. 1 and Fig. 3. The steps are its A_pot and A_dep. The linear law has no exponents.
law: linear
alpha_p: 0.1
alpha_m: 0.1
beta_p: 0.0
beta_m: 0.0
G_min: 10nS
G_max: 1uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
