# The sum of two means of few readings: does the Welch-Satterthwaite formula give 95 %?
#   rfunc coverage small-samples.yaml --set inputs.X2.dof=10
rfunc: 1
title: Sum of two small samples

equations:
  Y: X1 + X2

inputs:                                 # n readings have n - 1 degrees of freedom
  X1: {value: 0, u: 2, dof: 3}
  X2: {value: 0, u: 1, dof: 1}
