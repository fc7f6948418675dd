fig1:
  - id: rheobase
    statement: Below g_leak V_spike, which is 20 pA, the neuron is silent.
    place: the steady state of the membrane
    value: rate_Hz
    where: {current_pA: [0, 5, 10, 15]}
    reduce: max
    unit: Hz
    expected: 0
  - id: closed_form
    statement: Without adaptation, the interval at 40 pA is C_mem / g_leak times ln 2.
    place: the solution of the membrane's equation
    value: rate_Hz
    where: {step: 0pA, current_pA: 40}
    unit: Hz
    expected: 144.3
    tolerance: 2.1  # one time step in that interval
  - id: adaptation
    statement: A step of 5 pA lowers the rate at 100 pA by at least 200 Hz.
    place: the aim of the design
    value: rate_Hz
    where: {step: 0pA, current_pA: 100}
    minus: {step: 5pA, current_pA: 100}
    unit: Hz
    expected: 200
    compare: at_least
