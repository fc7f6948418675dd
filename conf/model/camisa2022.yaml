# The chip of Camisa 2022. The paper gives few values; docs/papers/camisa2022.md explains our choices.
neuron:
  V_dd: 0.4V  # section 2.1
  V_down: 0V  # section 2.1
  V_th: 200mV  # section 4.1
  T_spike: 1ms  # the read pulse, section 2.2
  T_down: 2ms  # ours: for how long the negative feedback discharges the membrane
  tau_switch: 0.1ms  # ours: of the membrane through M_Na or M_K
  tau_leak: 100ms  # ours
  C_mem: 100fF  # ours

gate:  # all ours
  coupling: 0.9  # the share of V_in that C_in passes to the floating gate
  C_gate: 100fF
  I_tunnel: 0.1mA  # Fowler-Nordheim prefactor
  V_tunnel: 175V  # Fowler-Nordheim voltage of about 7 nm of oxide
  I_max: 5pA  # the most that M_read passes
  W_half: 0mV  # the weight that gives half of it
  W_slope: 40mV  # subthreshold slope, for a factor of e

waveform:
  V_peak: 4.5V  # section 2.3
  T_negative: 5ms  # ours, within the range of section 2.3
  T_positive: 25ms  # ours, likewise
  shift: 0ms  # the delay of the presynaptic waveform; section 3.1 measures about 20ms
