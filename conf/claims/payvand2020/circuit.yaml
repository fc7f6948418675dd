# These are all checks: the biases and sizes are ours, chosen so that each block does what the paper describes.
# The paper gives no numbers. "Exponential", "linear" and "follows" are read as within 5%, and a setting as met
# within 10%. What the equations assume outright, such as a linear resistor, is claimed of the transistors alone.
.equations: &equations {kind: check, place: Section III-D, where: {part: summary, level: behavioural}}
.transistors: &transistors {kind: check, place: Section III-D, where: {part: summary, level: transistors}, basis: stand-in}
.shape: &shape {unit: "%", reduce: max, expected: 5, compare: at_most}
.none: &none {reduce: max, expected: 0}
.some: &some {unit: events, reduce: min, expected: 1, compare: at_least}

fig2:
  - <<: [*transistors, *shape]
    id: exponential
    statement: In transistors, the integrator's response is exponential; this is the largest misfit.
    value: 100 * decay_misfit
  - <<: *transistors
    id: tunable_decay
    statement: In transistors, the decay is tunable; this is the retuned time constant over the one that was set.
    value: tau_over_set
    where: &retuned {part: summary, level: transistors, series: retuned}
    unit: times
    expected: 1
    tolerance: 0.1
  - <<: [*transistors, *shape]
    id: linear_conversion
    statement: In transistors, the pseudo resistor converts the trace linearly; this is the largest misfit.
    value: 100 * conversion_misfit
  - <<: *transistors
    id: normalised
    statement: In transistors, a column current of many times I_norm is normalised to less than I_norm.
    value: I_nn_over_I_norm
    reduce: max
    unit: times
    expected: 1
    compare: at_most
  - &up
    <<: *equations
    id: up_below_target
    statement: UP is high only below the target; this is its least error, in units of θ.
    value: least_error_in_up / theta
    reduce: min
    unit: θ
    expected: 1
    compare: at_least
    tolerance: 0.1
  - <<: [*transistors, *up]
    id: up_below_target_transistors
    statement: In transistors, UP is high only below the target.
  - &down
    <<: *up
    id: down_above_target
    statement: DOWN is high only above the target; this is its least error, in units of θ.
    value: least_error_in_down / theta
  - <<: [*transistors, *down]
    id: down_above_target_transistors
    statement: In transistors, DOWN is high only above the target.
  - <<: *transistors
    id: tunable_stop
    statement: In transistors, the stop region is tunable; this is its retuned half width.
    value: stop_half_width / theta
    where: *retuned
    unit: θ
    expected: 1
    tolerance: 0.1
  - &bipolar
    <<: [*equations, *some]
    id: bipolar
    statement: The oscillator gives events of both signs; this is the count of the rarer one.
    value: (up_events + down_events - abs(up_events - down_events)) / 2
  - <<: [*transistors, *bipolar]
    id: bipolar_transistors
    statement: In transistors, the oscillators give events of both signs.
  - <<: *transistors
    id: write_voltage
    statement: In transistors, a pulse puts half the supply across the device, with the sign of its event.
    value: write_voltage
    reduce: min
    unit: V
    expected: 0.9
    tolerance: 0.09
  - &linear
    <<: [*equations, *shape]
    id: linear_width
    statement: The pulse width is linear in the trace; this is the largest misfit, against the widest pulse.
    value: 100 * width_misfit
  - <<: [*transistors, *linear]
    id: linear_width_transistors
    statement: In transistors, the pulse width is linear in the trace.

fig3:
  - <<: [*transistors, *shape]
    id: jump
    statement: In transistors, the trace jumps almost at once; this is its rise time against its time constant.
    value: 100 * rise_over_tau
  - <<: *transistors
    id: pinned
    statement: In transistors, the column stays at 0.9 V; this is its largest distance, allowed 5% of the EPSP's 0.2 V.
    value: 1000 * column_error
    unit: mV
    expected: 10
    compare: at_most
  - <<: [*transistors, *shape]
    id: follows_epsp
    statement: In transistors, the device's voltage follows the EPSP between pulses; this is the largest error.
    value: 100 * read_error
  - &first
    <<: [*equations, *some]
    id: up_events_first
    statement: While the EPSP is low, UP events are generated.
    value: up_events_before_stop
  - <<: [*transistors, *first]
    id: up_events_first_transistors
    statement: In transistors, UP events are generated while the EPSP is low.
  - &reached
    <<: [*equations, *some]
    id: stop_reached
    statement: As inputs bring the neuron near its target, STOP goes high, here for several periods of the oscillator.
    value: periods_in_stop
    unit: periods
    expected: 2
  - <<: [*transistors, *reached]
    id: stop_reached_transistors
    statement: In transistors, STOP goes high near the target.
  - &silent
    <<: [*equations, *none]
    id: no_events_in_stop
    statement: No event is generated within the stop region.
    value: events_in_stop
    unit: events
  - <<: [*transistors, *silent]
    id: no_events_in_stop_transistors
    statement: In transistors, no event is generated within the stop region.
  - &low
    <<: [*equations, *none]
    id: no_pulse_at_low_trace
    statement: An event gives no pulse while the trace is low, which is read as below a quarter of its peak.
    value: 1e6 * width_at_low_trace
    unit: µs
  - <<: [*transistors, *low]
    id: no_pulse_at_low_trace_transistors
    statement: In transistors, an event gives no pulse while the trace is low.
  - &wider
    <<: *equations
    id: wider_at_high_trace
    statement: A higher trace gives a wider pulse.
    value: width_slope / 1000
    unit: µs/nA
    expected: 1
    compare: at_least
  - <<: [*transistors, *wider]
    id: wider_at_high_trace_transistors
    statement: In transistors, a higher trace gives a wider pulse.
  - &falling
    <<: *equations
    id: width_falls
    statement: While the EPSP decays, each pulse is narrower than the one before.
    value: 100 * falling_share
    unit: "%"
    expected: 100
  - <<: [*transistors, *falling]
    id: width_falls_transistors
    statement: In transistors, each pulse is narrower than the one before while the EPSP decays.
