# From the power meter's log as it was written to K relative to 50 MHz. The data files are simulated.
#   rfunc inspect log.csv --where Device=DUT --group-by Connection      how the log is read
#   rfunc evaluate budget.yaml --strict
rfunc: 1
title: Calibration factor relative to 50 MHz, from one log
model: direct_comparison

equations:
  eta_S: K_S / (1 - abs2(Gamma_S))
  K_rel: 100 * K_D / at(K_D, 50*MHz)

files:
  # One log holds 4 connections of the standard and 6 of the sensor, with 3 samples at each frequency.
  std: {path: log.csv, where: {Device: STD}, group_by: Connection, repeats: 4}
  dut: {path: log.csv, where: {Device: DUT}, group_by: Connection, repeats: 6}
  # These have other frequencies than the log. Reflections turn, so they go by magnitude and phase.
  cert: {path: standard-certificate.csv, interpolate: polar}
  vna: {path: reflections.csv, interpolate: polar}

inputs:
  K_S: {value: cert.K, U: cert.U, k: 2}             # a cell that says 99.4% is read as 0.994
  Gamma_S: {value: "polar(cert.Rho, cert.Phase)", u: 0.004}
  Gamma_D: {value: vna.sensor, u: 0.004}            # the columns sensor_mag and sensor_deg, as one
  Gamma_G: {value: vna.source, u: 0.005}
  # Each sample is converted before any is averaged.
  P_S: {readings: dbm_to_w(std.Reading), unit: W}
  P_MS: {readings: dbm_to_w(std.Monitor), unit: W}
  P_D: {readings: dbm_to_w(dut.Reading), unit: W}
  P_MD: {readings: dbm_to_w(dut.Monitor), unit: W}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs:
  K_rel: {description: calibration factor relative to 50 MHz, unit: "%"}
