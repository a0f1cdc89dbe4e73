# EA-4/02, example S6: a power sensor against a reference sensor, where only the magnitudes of the
# reflections are known. The guide prints u = 0.01623; its inputs give 0.016176.
rfunc: 1
title: Power sensor, EA-4/02 S6

# S is the reference sensor and X the unknown; r is the reference frequency and c the calibration frequency.
equations:
  K_X: (K_S + dK_D) * M_Sr*M_Xc/(M_Sc*M_Xr) * p_Cr * p_Cc * p

inputs:
  K_S: {value: 0.957, U: 0.011, k: 2, description: calibration factor of the reference sensor}
  dK_D: {value: -0.001, dist: rectangular, half_width: 0.002, description: its drift}
  # With an unknown phase, a mismatch factor lies within 1 ± 2 |source| |sensor|, most often near the ends.
  M_Sr: {value: 1, dist: u-shaped, half_width: 2*0.02*0.02}
  M_Xr: {value: 1, dist: u-shaped, half_width: 2*0.02*0.02}
  M_Sc: {value: 1, dist: u-shaped, half_width: 2*0.07*0.10}
  M_Xc: {value: 1, dist: u-shaped, half_width: 2*0.07*0.12}
  # Corrections of the meter's ratios.
  p_Cr: {value: 1, u: 0.00142}
  p_Cc: {value: 1, u: 0.000142}
  p: {readings: [0.9772, 0.9671, 0.9836], description: observed power ratio}

outputs:
  K_X: {description: calibration factor}

# With --method mcm there is an interval but no u: the t distribution of three readings has no variance.
settings: {methods: [lpu1, lpu2], k: 2}
