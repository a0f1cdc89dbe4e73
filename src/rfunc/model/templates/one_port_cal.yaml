# A short-open-load calibration, applied to one device. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: One-port calibration
model: one_port_cal

equations:
  Gamma: correct(raw, E_D, E_S, E_R)

# For a sweep, name the files here and write short.S11 and so on in place of the values.
# files:
#   short: raw_short.s1p
#   kit_short: {path: def_short.s1p, interpolate: linear}

inputs:
  # Uncorrected readings. u is that of the real and of the imaginary part.
  raw: {value: 0.112+0.071j, u: 0.0002}
  raw_short: {value: -0.838-0.121j, u: 0.0002}
  raw_open: {value: 0.969+0.118j, u: 0.0002}
  raw_load: {value: 0.023+0.019j, u: 0.0002}
  # The kit's definitions. Inside {...}, a formula with a comma needs quotes.
  def_short: {value: "polar(0.998, 174)", u: {mag: 0.002, deg: 0.3}}
  def_open: {value: "polar(0.999, -6)", u: {mag: 0.002, deg: 0.4}}
  def_load: {value: 0j, u: 0.003}

outputs: [Gamma]
