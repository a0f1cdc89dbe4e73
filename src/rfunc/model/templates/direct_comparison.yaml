# Direct comparison at one frequency. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: Power sensor against the working standard
model: direct_comparison        # [direct_comparison, splitter] computes Gamma_G from S-parameters

# For a sweep, name your files here, and write their columns in place of the numbers below.
# `rfunc inspect FILE` shows a file's columns. Paths are relative to this budget.
# files:
#   cert: certificate.csv       # eta_S: {value: cert.eta, U: cert.U_eta, k: 2}
#   dut: vna/dut_*.s1p          # Gamma_D: {readings: dut.S11}, a file for each connection
#   runs: readings.csv          # P_S: {readings: runs.P_S}, a row for each reading

inputs:
  # From the standard's certificate: a ratio, not a percentage.
  eta_S: {value: 0.9785, U: 0.0060, k: 2}
  # Magnitude and degrees; u is that of the real and of the imaginary part.
  # Inside {...}, a formula with a comma or a bracket needs quotes.
  Gamma_S: {value: "polar(0.021, -35)", u: 0.003}
  Gamma_D: {value: "polar(0.048, 112)", u: 0.004}
  Gamma_G: {value: "polar(0.035, 64)", u: 0.005}
  # Repeated readings, in a linear unit. Convert dBm with dbm_to_w().
  P_S: {readings: [0.97612, 0.97834, 0.97405, 0.97751, 0.97563, 0.97698], unit: mW}
  P_MS: {readings: [1.00021, 1.00226, 0.99797, 1.00178, 0.99949, 1.00112], unit: mW}
  P_D: {readings: [0.96127, 0.95893, 0.96305, 0.96011, 0.96243, 0.95978], unit: mW}
  P_MD: {readings: [1.00064, 0.99845, 1.00231, 0.99921, 1.00207, 0.99902], unit: mW}

# Each sensor is read together with the monitor, so the source's drift cancels.
simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs: [K_D, eta_D]
settings: {methods: [lpu1, lpu2, mcm], p: 0.95}
