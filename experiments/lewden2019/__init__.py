"""Lewden et al. 2019, doi:10.1109/BIOCAS.2019.8918992."""
