title: Direct comparison through an adapter or attenuator
description: >
  As direct_comparison, with a two-port A between the test port and the device. The standard is connected
  to the test port itself. Port 1 of A faces the test port, and port 2 the device. Gamma_in is the
  reflection of A with the device on it, and eta_A the fraction of the power absorbed by both that
  reaches the device.
equations:
  Gamma_in: A11 + A12*A21*Gamma_D/(1 - A22*Gamma_D)
  eta_A: abs2(A21)*(1 - abs2(Gamma_D))/(abs2(1 - A22*Gamma_D)*(1 - abs2(Gamma_in)))
  M: (1 - abs2(Gamma_S))/(1 - abs2(Gamma_in)) * abs2(1 - Gamma_in*Gamma_G)/abs2(1 - Gamma_S*Gamma_G)
  eta_D: eta_S * P_D*P_MS/(P_S*P_MD) * M/eta_A
  K_D: eta_D*(1 - abs2(Gamma_D))
inputs:
  eta_S: [efficiency, effective efficiency of the standard]
  Gamma_S: [reflection, reflection coefficient of the standard]
  Gamma_D: [reflection, reflection coefficient of the device without the adapter]
  Gamma_G: [reflection, equivalent source match of the test port]
  A11: [reflection, S11 of the adapter (towards the test port)]
  A21: [complex, S21 of the adapter (from the test port to the device)]
  A12: [complex, S12 of the adapter]
  A22: [reflection, S22 of the adapter (towards the device)]
  P_S: [power, reading of the standard]
  P_MS: [power, reading of the monitor with the standard connected]
  P_D: [power, reading of the device]
  P_MD: [power, reading of the monitor with the device connected]
results: {eta_D: calibrated}
outputs: [K_D, eta_D]
