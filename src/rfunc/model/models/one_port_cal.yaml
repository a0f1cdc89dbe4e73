title: One-port VNA calibration
description: >
  The error terms E_D, E_S and E_R from three standards, each with its raw reading and its definition,
  solving raw = E_D + E_R*def/(1 - E_S*def). Apply them with correct(raw, E_D, E_S, E_R).
equations:
  # Linear in E_D, E_S and E_R - E_D*E_S. Subtracting the load's equation leaves two, for Cramer's rule.
  cal_short: def_short*raw_short - def_load*raw_load
  cal_open: def_open*raw_open - def_load*raw_load
  cal_det: cal_short*(def_open - def_load) - cal_open*(def_short - def_load)
  cal_delta: (cal_short*(raw_open - raw_load) - cal_open*(raw_short - raw_load))/cal_det
  E_S: ((raw_short - raw_load)*(def_open - def_load) - (raw_open - raw_load)*(def_short - def_load))/cal_det
  E_D: raw_load - def_load*(raw_load*E_S + cal_delta)
  E_R: cal_delta + E_D*E_S
inputs:
  raw_short: [complex, uncorrected reflection of the short]
  raw_open: [complex, uncorrected reflection of the open]
  raw_load: [complex, uncorrected reflection of the load]
  def_short: [complex, defined reflection of the short]
  def_open: [complex, defined reflection of the open]
  def_load: [complex, defined reflection of the load]
outputs: [E_D, E_S, E_R]
