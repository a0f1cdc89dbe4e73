# The review states no covariances. Here a single reading has the same circular one in both samples.
title: Coverage of the ellipse of a sum of two small samples
source: a 2015 review of complex-valued uncertainty, Measurement Standards Laboratory of New Zealand
files:
  budget.yaml: |
    equations: {Y: X1 + X2}
    inputs:
      X1: {value: 0j, u: 1/sqrt(3), dof: 2}
      X2: {value: 0j, u: 1/sqrt(3), dof: 2}
runs:
  - label: n = 3 and 3
    command: coverage
    checks:
      - [recomputed, coverage, Y lpu1, coverage, 0.977, 0.004]
  - label: n = 3 and 15
    command: coverage
    set: {inputs.X2.u: 1/sqrt(15), inputs.X2.dof: 14}
    checks:
      - [recomputed, coverage, Y lpu1, coverage, 0.970, 0.004]
