# The observed magnitude has the Rice distribution. lpu1 covers where it is within 1.96 of the true one. mcm
# covers where the true one lies between the 2.5 % and 97.5 % points of the Rice distribution about it.
title: Coverage of the magnitude of a small complex quantity
source: the Rice distribution
files:
  budget.yaml: |
    equations: {mag: abs(G)}
    inputs:
      G: {value: 0.1+0j, u: 1}
runs:
  - label: 0.1 u
    command: coverage
    options: {methods: "lpu1,mcm"}
    checks:
      - [closed form, coverage, mag lpu1, coverage, 0.879, 0.004]
      - [closed form, coverage, mag mcm, coverage, 0, 0.002]
  - label: 1 u
    command: coverage
    set: {inputs.G.value: 1+0j}
    options: {methods: "lpu1,mcm"}
    checks:
      - [closed form, coverage, mag lpu1, coverage, 0.952, 0.003]
      - [closed form, coverage, mag mcm, coverage, 0.906, 0.04]
