# JCGM 100:2008 (GUM), example H.1: a gauge block against a standard of the same nominal length.
# It shows degrees of freedom on type B inputs, and products of inputs that first order misses.
rfunc: 1
title: Gauge block, GUM H.1

equations:
  l: l_s + d_bar - d_0 - d_1 - d_2 - l_s*(d_alpha*(theta_bar + Delta) + alpha_s*d_theta)

inputs:
  l_s: {value: 50000623, u: 25, dof: 18, unit: nm, description: length of the standard}
  d_bar: 215                            # the observed difference in nm; its errors are the next three
  d_0: {u: 5.8, dof: 24, unit: nm, description: repeated observations}
  d_1: {u: 3.9, dof: 5, unit: nm, description: random effects of the comparator}
  d_2: {u: 6.7, dof: 8, unit: nm, description: systematic effects of the comparator}
  theta_bar: {value: -0.1, u: 0.2, unit: K, description: mean temperature less 20 °C}
  Delta: {dist: arcsine, half_width: 0.5, unit: K, description: cycling of the temperature}
  alpha_s: {value: 11.5e-6, dist: uniform, half_width: 2e-6, unit: 1/K, description: thermal expansion}
  # Differences between the two blocks. dof says how well a half-width is itself known.
  d_alpha: {dist: uniform, half_width: 1e-6, dof: 50, unit: 1/K}
  d_theta: {dist: uniform, half_width: 0.05, dof: 2, unit: K}

outputs:
  l: {unit: nm, description: length at 20 °C}
