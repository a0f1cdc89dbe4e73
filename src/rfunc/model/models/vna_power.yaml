title: Power sensor against a VNA
description: >
  The calibration factor K_D of a sensor, from a standard of known calibration factor connected to the
  same VNA port. For each reading, the raw reflection is A/R and p is P/abs2(R), where A and R are the
  VNA's receivers and P is the sensor's reading. M is the mismatch factor.
equations:
  Gamma_D: correct(Gamma_D_raw, E_D, E_S, E_R)
  Gamma_S: correct(Gamma_S_raw, E_D, E_S, E_R)
  M: abs2(1 - E_S*Gamma_D)/abs2(1 - E_S*Gamma_S)
  K_D: K_S * p_D/p_S * M
inputs:
  K_S: [efficiency, calibration factor of the standard]
  p_S: [power, reading of the standard over abs2(R)]
  p_D: [power, reading of the device over abs2(R)]
  Gamma_S_raw: [complex, uncorrected reflection of the standard]
  Gamma_D_raw: [complex, uncorrected reflection of the device]
  E_D: [complex, directivity]
  E_S: [reflection, source match]
  E_R: [complex, reflection tracking]
results: {Gamma_D: reflection, Gamma_S: reflection, K_D: calibrated}
outputs: [K_D]
