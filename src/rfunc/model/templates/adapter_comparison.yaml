# Direct comparison through an adapter. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: Power sensor through an adapter
model: adapter_comparison       # [adapter_comparison, splitter] computes Gamma_G from S-parameters

# A passive adapter is reciprocal, so one measured transmission serves for both directions.
equations:
  A12: A21

inputs:
  eta_S: {value: 0.9785, U: 0.0060, k: 2}
  # Magnitude and degrees. Inside {...}, a formula with a comma or a bracket needs quotes.
  Gamma_S: {value: "polar(0.021, -35)", u: 0.003}
  Gamma_D: {value: "polar(0.048, 112)", u: 0.004}
  Gamma_G: {value: "polar(0.035, 64)", u: 0.005}
  # Port 1 of the adapter faces the test port. With `files: {adapter: adapter.s2p}`, write adapter.S11.
  A11: {value: "polar(0.018, 150)", u: 0.003}
  A22: {value: "polar(0.016, -20)", u: 0.003}
  A21: {value: "polar(from_db20(-0.12), -74)", u: 0.15%}
  # Repeated readings, in a linear unit. Convert dBm with dbm_to_w().
  P_S: {readings: [0.97612, 0.97834, 0.97405, 0.97751, 0.97563, 0.97698], unit: mW}
  P_MS: {readings: [1.00021, 1.00226, 0.99797, 1.00178, 0.99949, 1.00112], unit: mW}
  P_D: {readings: [0.93507, 0.93279, 0.93680, 0.93394, 0.93620, 0.93362], unit: mW}
  P_MD: {readings: [1.00064, 0.99845, 1.00231, 0.99921, 1.00207, 0.99902], unit: mW}

# Each sensor is read together with the monitor, so the source's drift cancels.
simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs: [K_D, eta_D]
