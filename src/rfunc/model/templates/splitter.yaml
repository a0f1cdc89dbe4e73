# Equivalent source match of a two-resistor splitter. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: Equivalent source match
model: splitter                 # port 1 is the source, 2 the test port, 3 the monitor

# For a sweep, name the file here and write split.S22 and so on in place of the values.
# files:
#   split: splitter.s3p

inputs:
  # u is the standard uncertainty of the real and of the imaginary part.
  S22: {value: 0.262-0.018j, u: 0.004}
  S32: {value: 0.247-0.006j, u: 0.001}
  # A percentage is of the value's magnitude. Inside {...}, a formula with a comma needs quotes.
  S21: {value: "polar(0.495, -42.0)", u: 0.3%}
  S31: {value: "polar(0.493, -42.6)", u: 0.3%}

outputs: [Gamma_G]
