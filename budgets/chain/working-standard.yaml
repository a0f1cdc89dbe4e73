# Step 1 of 2: the working standard (D) against the reference standard (S). sensor.yaml builds on it.
# The data files are simulated.
rfunc: 1
title: Working standard against the reference standard
model: [direct_comparison, splitter]

files:
  cert: reference-certificate.csv
  split: splitter.s3p
  vna: working-standard.s1p
  runs: working-standard-readings.csv

inputs:
  # The certificate does not say how its errors at two frequencies are related. They stay independent, so
  # that no cancellation is claimed for them.
  eta_S:
    value: cert.eta
    U: cert.U_eta
    k: 2
    components:
      # The DC substitution knows nothing of the RF frequency: it is one error along the whole sweep.
      dc: {dist: uniform, half_width: 0.2%, across_frequency: same}
  Gamma_S: {value: "polar(cert.mag, cert.deg)", u: 0.002 + 0.0001 * freq/GHz}
  Gamma_D: {value: vna.S11, u: {bands: {8 GHz: 0.003, 18 GHz: 0.005}}}
  S22: {value: split.S22, u: 0.004}
  S32: {value: split.S32, u: 0.001}
  S21: {value: split.S21, u: 0.3%}
  S31: {value: split.S31, u: 0.3%}
  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS, unit: mW}
  P_D: {readings: runs.P_D, unit: mW}
  P_MD: {readings: runs.P_MD, unit: mW}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

# All that the next step takes over, so that no error is entered there a second time as a new one.
outputs:
  eta_D: {description: effective efficiency of the working standard}
  Gamma_D: {description: its reflection coefficient}
  Gamma_G: {description: equivalent source match of the splitter}
