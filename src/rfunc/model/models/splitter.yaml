title: Equivalent source match of a splitter
description: >
  The source match Gamma_G of a levelled or ratioed splitter or coupler. Port 1 is the source, port 2 the
  test port and port 3 the monitor.
equations:
  Gamma_G: S22 - S21*S32/S31
inputs:
  S22: [reflection, reflection at the test port]
  S21: [complex, transmission from the source to the test port]
  S32: [complex, transmission from the test port to the monitor]
  S31: [complex, transmission from the source to the monitor]
outputs: [Gamma_G]
