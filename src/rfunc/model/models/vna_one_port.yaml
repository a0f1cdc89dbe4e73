title: One port of a VNA, from raw sweeps
description: >
  The error terms E_D, E_S and E_R from three standards, as in one_port_cal, with the errors of the
  receivers and of each connection. reflection(m) corrects a raw reading, so all that it corrects shares the
  errors of the kit and of the calibration.


  It takes the standards' definitions as independent unless you correlate them, and drift as one error for
  all readings. It leaves out the movement of a cable. Where an input's readings come from reconnecting,
  their scatter holds its connector and noise already, and reflection(m) counts them again.
functions:
  received(m): m*(1 + linearity) + noise
  connected(g): g + connector
  reflection(m): correct(received(m), E_D, E_S, E_R) + drift + connector
equations:
  cal_ms: received(raw_short)
  cal_mo: received(raw_open)
  cal_ml: received(raw_load)
  cal_gs: connected(def_short)
  cal_go: connected(def_open)
  cal_gl: connected(def_load)
  # Linear in E_D, E_S and E_R - E_D*E_S. Subtracting the load's equation leaves two, for Cramer's rule.
  cal_short: cal_gs*cal_ms - cal_gl*cal_ml
  cal_open: cal_go*cal_mo - cal_gl*cal_ml
  cal_det: cal_short*(cal_go - cal_gl) - cal_open*(cal_gs - cal_gl)
  cal_delta: (cal_short*(cal_mo - cal_ml) - cal_open*(cal_ms - cal_ml))/cal_det
  E_S: ((cal_ms - cal_ml)*(cal_go - cal_gl) - (cal_mo - cal_ml)*(cal_gs - cal_gl))/cal_det
  E_D: cal_ml - cal_gl*(cal_ml*E_S + cal_delta)
  E_R: cal_delta + E_D*E_S
arguments:
  m: [complex, uncorrected reflection]
  g: [complex, defined reflection of a standard]
inputs:
  raw_short: [complex, uncorrected reflection of the short]
  raw_open: [complex, uncorrected reflection of the open]
  raw_load: [complex, uncorrected reflection of the load]
  def_short: [complex, defined reflection of the short]
  def_open: [complex, defined reflection of the open]
  def_load: [complex, defined reflection of the load]
  linearity: [complex, relative error of the receivers]
  noise: [complex, noise of one raw sweep]
  connector: [complex, repeatability of one connection]
  drift: [complex, change of the corrected reflection since the calibration]
per_use: [noise, linearity, connector]
outputs: [E_D, E_S, E_R]
