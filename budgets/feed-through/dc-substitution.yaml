# The calibration of budget.yaml, where the standard's monitor is a thermistor mount in a self-balancing
# bridge, and a voltmeter reads it without and with RF. The data files are simulated.
rfunc: 1
title: Power sensor against a feed-through thermistor standard
model: [feed_through, dc_substitution]  # the second supplies P_M, in watts

equations:
  # One voltmeter reads both voltages, so its gain is one error. As two, it would make u far too large.
  V_off: gain*off
  V_on: gain*on

files:
  cert: standard-certificate.csv
  vna: sensor.s1p
  runs: {path: bridge-readings.csv, repeats: 5}

inputs:
  K_2: {value: cert.K_2, U: cert.U_K_2, k: 2}
  Gamma_G: {value: "polar(cert.mag, cert.deg)", u: 0.004}
  Gamma_D: {value: vna.S11, u: 0.004}
  P_D: {readings: runs.P_D/1000, unit: W}           # nothing is converted for you
  off: {readings: runs.V_off, unit: V}
  on: {readings: runs.V_on, unit: V}
  gain: {value: 1, dist: uniform, half_width: 0.00004, across_frequency: same}
  R: {value: 200, u: 0.02, unit: ohm, across_frequency: same}

simultaneous: [[P_D, off, on]]          # the room's temperature moves both voltages, and the source all three

outputs:
  K_D: {description: calibration factor}
