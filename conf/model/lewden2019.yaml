# Lewden et al. 2019. Values are from section II and Fig. 3 unless marked; docs/papers/lewden2019.md explains our choices.
outputs: 100
stdp: flag  # section III, or overlap: only a pulse that is on at the output spike potentiates
T_LTP: 10us
V_read: 1V  # across a device during an inference pulse
K: 0.008  # 1/125
K_reference: 1uS  # the G_max that K is meant for; another device scales K inversely, as in Fig. 5a; null: no scaling
max_offset: 0mV  # each conveyor's offset is uniform from 0 to this, section IV
C_mem: 1pF
C_mem_spread: 0.0  # each capacitor is uniform within this share of C_mem, section IV
i_discharge: 100pA
V_th: 1V
N_refrac: 10

initial:  # conductances, section V
  highest: 1.0  # uniform from G_min to this share of G_max
  saturated: 0.0  # the share of each output's devices that start at G_max instead

homeostasis:  # section V: each spike lowers the output's factor by a step, down to K
  enabled: false
  K_initial: 0.08  # 1/12.5
  step: 0.001
