title: Direct comparison with a monitor
description: >
  The calibration factor K_D and the effective efficiency eta_D of a sensor, from a standard of known
  efficiency connected to the same test port. A monitor sensor removes changes of the source's level.
  M is the mismatch factor.
equations:
  Y: (1 - abs2(Gamma_D))*abs2(1 - Gamma_S*Gamma_G) / ((1 - abs2(Gamma_S))*abs2(1 - Gamma_D*Gamma_G))
  M: 1/Y
  eta_D: eta_S * P_D*P_MS/(P_S*P_MD) * M
  K_D: eta_D*(1 - abs2(Gamma_D))
inputs:
  eta_S: [efficiency, effective efficiency of the standard]
  Gamma_S: [reflection, reflection coefficient of the standard]
  Gamma_D: [reflection, reflection coefficient of the device]
  Gamma_G: [reflection, equivalent source match of the test port]
  P_S: [power, reading of the standard]
  P_MS: [power, reading of the monitor with the standard connected]
  P_D: [power, reading of the device]
  P_MD: [power, reading of the monitor with the device connected]
results: {eta_D: calibrated}
outputs: [K_D, eta_D]
