# Case 5 of the Monte Carlo study of comparison loss in Metrologia 45 (2008) 241-248.
# Y is the power that a device absorbs from a source, over the power that a standard absorbs from it.
# The reflections are no larger than their uncertainties, so Y is skewed and first order understates u.
rfunc: 1
title: Comparison loss of a well-matched sensor
model: comparison_loss

inputs:                                 # u is that of the real and of the imaginary part
  Gamma_D: {value: 0.006+0.006j, u: 0.006, description: device}
  Gamma_S: {value: 0.002+0.002j, u: 0.002, description: standard}
  Gamma_G: {value: 0.001+0.001j, u: 0.001, description: source}

outputs: [Y]
