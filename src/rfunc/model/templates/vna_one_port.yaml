# One port of a VNA, calibrated from raw sweeps. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
# To use it in other budgets, remove Gamma and outputs, and write there
#   files: {vna: FILE}
#   inputs: {Gamma_D: {value: dut.S11, through: vna.reflection}}
rfunc: 1
title: Reflection from raw sweeps
model: vna_one_port

# For a sweep, name the files here and write short.S11 and so on in place of the values.
# files:
#   short: raw_short.s1p
#   kit_short: {path: def_short.s1p, interpolate: polar}

inputs:
  Gamma: {value: 0.112+0.071j, through: reflection}

  # Uncorrected readings. The model adds their noise.
  raw_short: -0.838-0.121j
  raw_open: 0.969+0.118j
  raw_load: 0.023+0.019j
  # The kit's definitions. Inside {...}, a formula with a comma needs quotes.
  def_short: {value: "polar(0.998, 174)", u: {mag: 0.002, deg: 0.3}}
  def_open: {value: "polar(0.999, -6)", u: {mag: 0.002, deg: 0.4}}
  def_load: {value: 0j, u: 0.003}
  # New errors in each sweep and connection. u is that of the real and of the imaginary part.
  linearity: {value: 0j, u: 0.0003}
  noise: {value: 0j, u: 0.00005}
  connector: {value: 0j, u: 0.0002}
  # One error in all that is measured after the calibration.
  drift: {value: 0j, u: 0.0005}

outputs: [Gamma]
