# The open and the short of a kit, from its data sheet. The uncertainties are made up: use your own.
# Run it with: rfunc evaluate FILE
# With `model: [vna_one_port, cal_kit]`, these two equations supply that model's definitions.
rfunc: 1
title: Standards of a calibration kit
model: cal_kit
frequencies: [9 GHz]

equations:
  # The coefficients are those of Keysight's 85033E: delay, loss, Z0, and then C or L.
  def_open: kit_open(open_delay, 2.2, 50, 49.433, -310.13, 23.168, -0.15966) + open_fit
  def_short: kit_short(short_delay, 2.36, 50, 2.0765, -108.54, 2.1705, -0.01) + short_fit

inputs:
  open_delay: {value: 29.243, u: 0.03, unit: ps}
  short_delay: {value: 31.785, u: 0.03, unit: ps}
  # How far the real standard is from the polynomial.
  open_fit: {value: 0j, u: 0.002}
  short_fit: {value: 0j, u: 0.002}
