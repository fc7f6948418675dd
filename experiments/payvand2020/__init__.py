"""Payvand et al. 2020, doi:10.1109/AICAS48895.2020.9073998."""
