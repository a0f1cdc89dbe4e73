# The power in a thermistor mount, from its bridge. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: DC-substituted power
model: dc_substitution          # with [feed_through, dc_substitution] it supplies P_M; give P_D in watts

inputs:
  # The voltages are nearly equal, so state what one voltmeter does to both as a correlation.
  V_off: {value: 2.45000, u: 0.00002, unit: V}
  V_on: {value: 2.40880, u: 0.00002, unit: V}
  R: {value: 200, u: 0.02, unit: ohm}

correlations: [[V_off, V_on, 0.8]]
outputs:
  P_M: {unit: W}
