# From raw VNA sweeps and power readings to K. No reflection has a typed uncertainty: all come from vna.yaml.
# The data files are simulated.
#   rfunc evaluate budget.yaml --frequency 18GHz
rfunc: 1
title: Power sensor, from raw sweeps
model: [direct_comparison, splitter_direct]

files:
  vna: vna.yaml
  standard: raw/standard.s1p            # uncorrected
  dut: raw/dut.s1p
  short: raw/splitter-short.s2p         # from the splitter's input to its monitor arm, with each
  open: raw/splitter-open.s2p           # standard of the same kit on the test port
  load: raw/splitter-load.s2p
  cert: standard-certificate.csv
  runs: power-readings.csv

inputs:
  eta_S: {value: cert.eta, U: cert.U_eta, k: 2}
  Gamma_S: {value: standard.S11, through: vna.reflection}
  Gamma_D: {value: dut.S11, through: vna.reflection}

  # These give the splitter's source match Gamma_G.
  S11_short: {value: short.S11, through: vna.received}
  S21_short: {value: short.S21, through: vna.received}
  S11_open: {value: open.S11, through: vna.received}
  S21_open: {value: open.S21, through: vna.received}
  S11_load: {value: load.S11, through: vna.received}
  S21_load: {value: load.S21, through: vna.received}
  def_short: {from: vna.def_short, through: vna.connected}
  def_open: {from: vna.def_open, through: vna.connected}
  def_load: {from: vna.def_load, through: vna.connected}

  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS, unit: mW}
  P_D: {readings: runs.P_D, unit: mW}
  P_MD: {readings: runs.P_MD, unit: mW}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs:
  K_D: {description: calibration factor}
  M: {description: mismatch factor}
