# A direct comparison on a bench where only the VSWRs are known, and no phase. The numbers are made up.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: Power sensor, with VSWRs only

equations:
  # The mismatch factor M cannot be corrected for. It is taken as 1, and becomes an uncertainty.
  M: abs2(1 - Gamma_G*Gamma_D)/abs2(1 - Gamma_G*Gamma_S)
  K_D: K_S * P_D*P_MS/(P_S*P_MD) * M

inputs:
  K_S: {value: 0.982, U: 0.009, k: 2}
  # `ring` is for a VSWR that was measured, and `disk` for a data sheet's limit.
  Gamma_G: {dist: disk, vswr: 1.15}
  Gamma_S: {dist: ring, vswr: 1.04}
  Gamma_D: {dist: ring, vswr: 1.09}
  # One reading for each connection, all in the same linear unit.
  P_S: {readings: [0.9818, 0.9829, 0.9811, 0.9824, 0.9820], unit: mW}
  P_MS: {readings: [1.0001, 1.0009, 0.9995, 1.0007, 1.0000], unit: mW}
  P_D: {readings: [0.9651, 0.9640, 0.9646, 0.9655, 0.9653], unit: mW}
  P_MD: {readings: [1.0006, 0.9997, 0.9999, 1.0008, 1.0009], unit: mW}

simultaneous: [[P_S, P_MS], [P_D, P_MD]]

# First order sees no mismatch at all here, and the distribution is not normal.
settings: {methods: [lpu2, mcm]}
