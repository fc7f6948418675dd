"""Querlioz et al. 2013, doi:10.1109/TNANO.2013.2250995."""
