title: Error-triggered Three-Factor Learning Dynamics for Crossbar Arrays
citation: Payvand, Fouda, Kurdahi, Eltawil and Neftci, IEEE AICAS 2020
doi: 10.1109/AICAS48895.2020.9073998
short: Payvand et al. 2020
result: Learning only on error events saves most writes and costs little accuracy.
notes:
  subset: >-
    A part of N-MNIST need not hold its official test set. The part behind our published numbers is cut from the
    official training set for both splits, denoised, with times binned to 1 ms. Outside the preset paper, our training
    is also far shorter than the authors'.
items: {}
