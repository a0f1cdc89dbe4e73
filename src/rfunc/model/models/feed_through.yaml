title: Feed-through standard
description: >
  The calibration factor K_D and the effective efficiency eta_D of a sensor on the test port of a
  feed-through standard: a splitter or coupler with its own monitor. K_2 is the standard's monitor reading
  P_M over the power that it delivers to a matched load.
equations:
  K_D: K_2 * P_D/P_M * abs2(1 - Gamma_G*Gamma_D)
  eta_D: K_D/(1 - abs2(Gamma_D))
inputs:
  K_2: [ratio, calibration factor of the feed-through standard]
  Gamma_G: [reflection, equivalent source match of the test port]
  Gamma_D: [reflection, reflection coefficient of the device]
  P_D: [power, reading of the device]
  P_M: [power, reading of the standard's monitor]
results: {K_D: calibrated}
outputs: [K_D, eta_D]
