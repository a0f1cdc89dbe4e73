# A sensor (D) against a standard (S) on a bench without a VNA: only VSWRs are known, and no phase.
# The data files are simulated. Copy the folder, put your own files in their place, and revise every u.
rfunc: 1
title: Power sensor, with VSWRs only

equations:
  # The mismatch factor M cannot be corrected for. Its estimate is 1, and it becomes an uncertainty.
  M: abs2(1 - Gamma_G*Gamma_D)/abs2(1 - Gamma_G*Gamma_S)
  K_D: K_S * P_D*P_MS/(P_S*P_MD) * M

files:
  cert: standard-certificate.csv
  runs: {path: power-readings.csv, empty: skip}     # 4 connections of the standard beside 6 of the sensor

inputs:
  K_S: {value: cert.K, U: cert.U_K, k: 2}
  # `ring` is for a VSWR that was measured, and `disk` for a data sheet's limit.
  Gamma_S: {dist: ring, vswr: cert.VSWR}
  Gamma_G: {dist: disk, vswr: {bands: {8 GHz: 1.10, 18 GHz: 1.20}}}
  Gamma_D: {dist: disk, vswr: {bands: {2 GHz: 1.10, 12.4 GHz: 1.18, 18 GHz: 1.28}}}
  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS, unit: mW}
  P_D: {readings: runs.P_D, unit: mW}
  P_MD: {readings: runs.P_MD, unit: mW}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

outputs:
  K_D: {description: calibration factor}

# First order sees no mismatch at all here, and the distribution is not normal.
settings: {methods: [lpu2, mcm]}
