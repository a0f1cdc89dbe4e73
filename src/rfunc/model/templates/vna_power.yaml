# A power sensor against a standard on a VNA port. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: Power sensor against a VNA
model: vna_power

# For a sweep, give a table with a row for each connection and frequency, and take ratios reading by reading:
# files:
#   runs: readings.csv
# inputs:
#   p_D: {readings: "runs.P_D / abs2(complex(runs.R_re, runs.R_im))"}

inputs:
  # From the standard's certificate: a ratio, not a percentage.
  K_S: {value: 0.9712, U: 0.0070, k: 2}
  # The sensor's reading over abs2(R), for each connection.
  p_S: {readings: [0.97121, 0.97098, 0.97143, 0.97110, 0.97135]}
  p_D: {readings: [0.95874, 0.95902, 0.95861, 0.95890, 0.95855]}
  # Uncorrected reflections A/R. u is that of the real and of the imaginary part.
  Gamma_S_raw: {value: 0.041+0.008j, u: 0.0005}
  Gamma_D_raw: {value: -0.012+0.066j, u: 0.0005}
  # The port's error terms, from its calibration.
  E_D: {value: 0.021+0.020j, u: 0.002}
  E_S: {value: 0.054-0.031j, u: 0.004}
  E_R: {value: "polar(0.92, 14)", u: 0.2%}

outputs: [K_D]
