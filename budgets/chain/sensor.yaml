# Step 2 of 2: a customer's sensor (D) against the working standard (S), on the splitter of step 1. The result
# is relative to 50 MHz and is judged against limits. The data files are simulated.
#   rfunc evaluate sensor.yaml --strict -o report.html
rfunc: 1
title: Calibration factor relative to 50 MHz
model: direct_comparison

equations:
  K_rel: 100 * K_D / at(K_D, 50*MHz)

files:
  working: working-standard.yaml        # a budget, with all of its own files
  vna: sensor.s1p
  runs: sensor-readings.csv

inputs:
  # These bring along the inputs of step 1, which appear in the budget as working/eta_S and so on.
  eta_S:
    from: working.eta_D
    components:
      drift: {dist: uniform, half_width: 0.001}     # since step 1
  Gamma_S: {from: working.Gamma_D}
  Gamma_G: {from: working.Gamma_G}

  Gamma_D: {value: vna.S11, u: {bands: {8 GHz: 0.003, 18 GHz: 0.005}}}
  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS, unit: mW}
  P_MD: {readings: runs.P_MD, unit: mW}
  P_D:
    readings: runs.P_D
    unit: mW
    components:
      # The meter stays on one range, so its gain error is common to all frequencies and cancels in K_rel.
      gain: {dist: uniform, half_width: 0.5%, across_frequency: same}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs:
  K_rel:
    description: calibration factor relative to 50 MHz
    unit: "%"
    limits: [97 - 0.3 * freq/GHz, 102]
    guard: 1                            # pass only where the estimate is at least U inside the limits

settings: {k: 2}
