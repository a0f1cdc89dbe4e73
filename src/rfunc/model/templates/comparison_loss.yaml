# Comparison loss. The numbers are made up: replace them with your own.
# Run it with: rfunc evaluate FILE
rfunc: 1
title: Comparison loss
model: comparison_loss

inputs:
  # A complex value, with the standard uncertainty of its real and of its imaginary part.
  Gamma_D: {value: 0.03+0.04j, u: 0.005}
  # Magnitude and degrees. Inside {...}, a formula with a comma needs quotes.
  Gamma_S: {value: "polar(0.02, -35)", U: 0.004, k: 2}
  # A source known only by its largest VSWR.
  Gamma_G: {dist: disk, vswr: 1.1}

outputs: [Y]
settings: {methods: [lpu1, lpu2, mcm], p: 0.95}
