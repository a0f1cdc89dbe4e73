# A sensor on a feed-through standard. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: Power sensor against a feed-through standard
model: feed_through

# For a sweep, name the files here and write cert.K_2, runs.P_D and so on in place of the numbers.
# files:
#   cert: standard-certificate.csv
#   runs: power-readings.csv

inputs:
  # The standard, from its certificate. u of a reflection is that of the real and of the imaginary part.
  K_2: {value: 1.012, U: 0.008, k: 2}
  Gamma_G: {value: 0.03-0.02j, u: 0.005}
  Gamma_D: {value: -0.06+0.04j, u: 0.004}
  # One reading for each connection, both in the same linear unit.
  P_D: {readings: [0.9502, 0.9511, 0.9496, 0.9507, 0.9499], unit: mW}
  P_M: {readings: [1.0003, 1.0009, 0.9995, 1.0010, 0.9998], unit: mW}

simultaneous: [[P_D, P_M]]      # read together, so the source's drift cancels
outputs: [K_D, eta_D]
