# A direct comparison in which the sensor (D) sits behind a 10 dB attenuator, and the standard (S) on the test
# port itself. The result is that of the sensor alone. An adapter is treated in the same way.
# The data files are simulated.
rfunc: 1
title: Power sensor behind an attenuator
model: [adapter_comparison, splitter]

# A passive two-port is reciprocal. Two inputs would claim two independent measurements of one quantity.
equations:
  A12: A21

files:
  cert: standard-certificate.csv
  split: splitter.s3p                   # port 1 source, 2 test, 3 monitor
  pad: attenuator.s2p                   # port 1 faces the test port, and port 2 the sensor
  dut: dut.s1p                          # the sensor without the attenuator
  runs: power-readings.csv

inputs:
  eta_S: {value: cert.eta, U: cert.U_eta, k: 2}
  Gamma_S: {value: "polar(cert.mag, cert.deg)", u: 0.002 + 0.0001 * freq/GHz}
  Gamma_D: {value: dut.S11, u: &vna {bands: {8 GHz: 0.003, 18 GHz: 0.005}}}     # *vna repeats these bands

  # A21 enters squared: 0.15 % (0.013 dB) here is 0.3 % of the result.
  A21: {value: pad.S21, u: 0.15%}
  A11: {value: pad.S11, u: *vna}
  A22: {value: pad.S22, u: *vna}

  S22: {value: split.S22, u: 0.004}
  S32: {value: split.S32, u: 0.001}
  S21: {value: split.S21, u: 0.3%}
  S31: {value: split.S31, u: 0.3%}

  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS, unit: mW}
  P_MD: {readings: runs.P_MD, unit: mW}
  P_D:
    readings: runs.P_D
    unit: mW
    components:                         # it reads 10 dB below the level for which the result is stated
      linearity: {dist: uniform, half_width: 0.1%}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs:
  K_D: {description: calibration factor}
  eta_D: {description: effective efficiency}
