# The calibration of budget.yaml, where the standard's certificate gives the calibration factor K, in percent,
# and not the effective efficiency. The data files are simulated.
rfunc: 1
title: Power sensor against a standard with a certified calibration factor
model: [direct_comparison, splitter]

# As an equation, and not as a value worked out beforehand: Gamma_S here is then the very Gamma_S of the
# mismatch factor, and 1 - |Gamma_S|^2 cancels between the two with all of its uncertainty.
equations:
  eta_S: K_S / (1 - abs2(Gamma_S))

files:
  cert: standard-certificate-k.csv
  split: splitter.s3p
  dut: vna/dut_*.s1p
  runs: power-readings.csv

inputs:
  K_S: {value: cert.K / 100, U: cert.U_K / 100, k: 2}     # the models take ratios
  # The other inputs are explained in budget.yaml.
  Gamma_S: {value: "polar(cert.mag, cert.deg)", u: 0.002 + 0.0001 * freq/GHz}
  Gamma_D:
    readings: dut.S11
    components:
      vna: {u: {bands: {8 GHz: 0.003, 18 GHz: 0.005}}}
  S22: {value: split.S22, u: 0.004}
  S32: {value: split.S32, u: 0.001}
  S21: {value: split.S21, u: 0.3%}
  S31: {value: split.S31, u: 0.3%}
  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS, unit: mW}
  P_D: {readings: runs.P_D, unit: mW}
  P_MD: {readings: runs.P_MD, unit: mW}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs:
  K_D: {description: calibration factor}
