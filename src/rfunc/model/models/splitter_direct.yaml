title: Equivalent source match, measured directly
description: >
  The source match Gamma_G of a splitter or coupler, from three standards on its test port. A two-port VNA
  measures from the splitter's input (port 1) to its monitor arm (port 2). S11/S21 is then the raw reading of
  a reflectometer, whose source match is Gamma_G.


  Errors of the VNA that stay the same for the three standards cancel, so give the S-parameters only their
  noise. It leaves out leakage past the splitter, and the connectors' repeatability unless the standards'
  definitions include it.
equations:
  direct_short: S11_short/S21_short
  direct_open: S11_open/S21_open
  direct_load: S11_load/S21_load
  # E_S of one_port_cal.
  Gamma_G: >-
    ((direct_short - direct_load)*(def_open - def_load) - (direct_open - direct_load)*(def_short - def_load))
    / ((def_short*direct_short - def_load*direct_load)*(def_open - def_load)
    - (def_open*direct_open - def_load*direct_load)*(def_short - def_load))
inputs:
  S11_short: [complex, reflection at the input with the short on the test port]
  S21_short: [complex, transmission to the monitor arm with the short]
  S11_open: [complex, reflection at the input with the open]
  S21_open: [complex, transmission to the monitor arm with the open]
  S11_load: [complex, reflection at the input with the load]
  S21_load: [complex, transmission to the monitor arm with the load]
  def_short: [complex, defined reflection of the short]
  def_open: [complex, defined reflection of the open]
  def_load: [complex, defined reflection of the load]
results: {Gamma_G: reflection}
outputs: [Gamma_G]
