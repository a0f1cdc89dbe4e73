title: DC-substituted power of a thermistor mount
description: >
  The power P_M, in watts, that a self-balancing bridge withdraws from a thermistor mount when RF is applied.
  V_off and V_on are the voltages across the mount without and with RF, and R is its operating resistance.
equations:
  P_M: (V_off^2 - V_on^2)/R
inputs:
  V_off: [real, voltage without RF in volts]
  V_on: [real, voltage with RF in volts]
  R: [real, operating resistance in ohms]
results: {P_M: power}
outputs: [P_M]
