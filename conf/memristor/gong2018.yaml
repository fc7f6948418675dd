# Our fit to one ramp up and one down, with an error of 8.5% of the range:
# respike fit gong_et_al.csv
law: exponential
alpha_p: 0.0007723017
alpha_m: 0.004959614
beta_p: -0.5953661
beta_m: 2.697256
G_min: 0.0001uS
G_max: 1uS
dispersion: {alpha_p: 0.0, alpha_m: 0.0, G_min: 0.0, G_max: 0.0}
noise: {read: 0.0885}
source: >-
  Gong et al., Nature Communications (2018), doi:10.1038/s41467-018-04485-1.
  Our fit to the traces in IBM's aihwkit (MIT). They are
  normalised, so G_min and G_max are nominal, and the true on/off ratio is not known.
