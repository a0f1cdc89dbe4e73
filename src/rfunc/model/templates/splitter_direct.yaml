# A splitter's source match, measured directly. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: Equivalent source match, measured directly
model: splitter_direct          # VNA port 1 is on the splitter's input, and port 2 on its monitor arm

# For a sweep, name a file for each standard here, and write short.S11 and so on in place of the values.
# files:
#   short: splitter_with_short.s2p

inputs:
  # u is the noise of the real and of the imaginary part.
  S11_short: {value: -0.1873+0.0229j, u: 0.0001}
  S21_short: {value: 0.3991+0.0102j, u: 0.0001}
  S11_open: {value: 0.3305-0.0517j, u: 0.0001}
  S21_open: {value: 0.6579-0.0271j, u: 0.0001}
  S11_load: {value: 0.0081-0.0030j, u: 0.0001}
  S21_load: {value: 0.4968-0.0027j, u: 0.0001}
  # The kit's definitions. Inside {...}, a formula with a comma needs quotes.
  def_short: {value: "polar(0.998, 174)", u: {mag: 0.002, deg: 0.3}}
  def_open: {value: "polar(0.999, -6)", u: {mag: 0.002, deg: 0.4}}
  def_load: {value: 0j, u: 0.003}
