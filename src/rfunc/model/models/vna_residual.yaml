title: Residual errors of a calibrated VNA
description: >
  What is left in data that the VNA has corrected, seen from one driving port. Every error is complex, and
  is centred on zero. It is the second best: vna_one_port propagates the errors' causes instead.


  It takes the residual errors as independent, although one calibration makes them all. It leaves out
  products of errors, and has no term of its own for drift or for moving a cable. Where an input's readings
  come from reconnecting, their scatter holds the connector and the noise already: set those to 0.
functions:
  reflection(m): m + directivity + m*(tracking + linearity) + source_match*m^2 + noise + connector
  input_reflection(m11, m21, m12): reflection(m11) + load_match*m21*m12
  transmission(m21, m11, m22): >-
    m21*(1 + transmission_tracking + linearity + source_match*m11 + load_match*m22) + crosstalk + noise
arguments:
  m: [complex, corrected reflection of a one-port]
  m11: [complex, corrected reflection at the driving port]
  m21: [complex, corrected transmission from the driving port]
  m12: [complex, corrected transmission towards the driving port]
  m22: [complex, corrected reflection at the other port]
inputs:
  directivity: [complex, residual directivity]
  tracking: [complex, residual reflection tracking less 1]
  source_match: [complex, residual source match]
  load_match: [complex, residual load match]
  transmission_tracking: [complex, residual transmission tracking less 1]
  crosstalk: [complex, residual leakage between the ports]
  linearity: [complex, relative error of the receivers]
  noise: [complex, noise of one sweep]
  connector: [complex, repeatability of one connection]
per_use: [noise, linearity, connector]
