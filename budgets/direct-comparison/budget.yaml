# A sensor (D) against a standard (S) on one arm of a two-resistor splitter, with a monitor (M) on the other.
# The data files are simulated. Copy the folder, put your own files in their place, and revise every u.
#   rfunc evaluate budget.yaml                      the sweep
#   rfunc evaluate budget.yaml --frequency 18GHz    the budget table at one frequency
rfunc: 1
title: Power sensor by direct comparison
model: [direct_comparison, splitter]    # `rfunc models direct_comparison` shows the equations

files:                                  # relative to this budget; `rfunc inspect FILE` shows the columns
  cert: standard-certificate.csv
  split: splitter.s3p                   # port 1 source, 2 test, 3 monitor
  dut: vna/dut_*.s1p                    # a file for each connection
  runs: power-readings.csv              # a row for each connection and frequency

inputs:
  # The standard, from its certificate.
  eta_S: {value: cert.eta, U: cert.U_eta, k: 2}
  Gamma_S:
    value: polar(cert.mag, cert.deg)
    u: 0.002 + 0.0001 * freq/GHz        # of the real and of the imaginary part

  # Reconnecting shows the connector's repeatability, but not the VNA's own error: that is a component.
  Gamma_D:
    readings: dut.S11
    components:
      vna: {u: {bands: {8 GHz: 0.003, 18 GHz: 0.005}}}     # each key is a band's upper edge

  # The splitter model turns these into the equivalent source match Gamma_G.
  S22: {value: split.S22, u: 0.004}
  S32: {value: split.S32, u: 0.001}
  S21: {value: split.S21, u: 0.3%}
  S31: {value: split.S31, u: 0.3%}

  # Linear power, with each meter's calibration factor set to 100 %. For dBm write dbm_to_w(runs.P_S).
  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS, unit: mW}
  P_D: {readings: runs.P_D, unit: mW}
  P_MD: {readings: runs.P_MD, unit: mW}

# Each sensor is read together with the monitor. Without this line the source's drift would not cancel.
simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs:
  K_D: {description: calibration factor}
  eta_D: {description: effective efficiency}

settings: {methods: [lpu1, lpu2, mcm], p: 0.95}
