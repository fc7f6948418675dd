title: Error-triggered Three-Factor Learning Dynamics for Crossbar Arrays
citation: Payvand, Fouda, Kurdahi, Eltawil and Neftci, IEEE AICAS 2020
doi: 10.1109/AICAS48895.2020.9073998
items: {}
