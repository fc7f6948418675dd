# Each parameter once. Any of them can be overridden, as in model.C_mem=2pF.
C_mem: 1pF
g_leak: 100pS
V_spike: 200mV
I_step: 0pA  # what each spike adds to the adaptation current
tau_adapt: 50ms
