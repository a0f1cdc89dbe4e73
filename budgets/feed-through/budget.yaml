# A sensor (D) on the test port of a feed-through standard, whose own monitor (M) is read by a power meter.
# The data files are simulated. Copy the folder, put your own files in their place, and revise every u.
rfunc: 1
title: Power sensor against a feed-through standard
model: feed_through                     # `rfunc models feed_through` shows the equations

files:
  cert: standard-certificate.csv
  vna: sensor.s1p
  runs: {path: power-readings.csv, repeats: 5}      # any other number of connections is an error

inputs:
  # The standard's certificate gives its factor, and the equivalent source match of its test port.
  K_2: {value: cert.K_2, U: cert.U_K_2, k: 2}
  Gamma_G: {value: "polar(cert.mag, cert.deg)", u: 0.004}
  Gamma_D: {value: vna.S11, u: 0.004}
  P_D: {readings: runs.P_D, unit: mW}
  P_M: {readings: runs.P_M, unit: mW}

simultaneous: [[P_D, P_M]]              # read together, so the source's drift cancels

outputs:
  K_D: {description: calibration factor}
  eta_D: {description: effective efficiency}
