# The magnitude of a reflection coefficient near zero. Only the ratio of the magnitude to u matters.
#   rfunc coverage magnitude.yaml --method lpu1,mcm --set inputs.Gamma.value=0.001+0j
rfunc: 1
title: Magnitude of a small reflection

equations:
  mag: abs(Gamma)
  mag2: abs2(Gamma)

inputs:
  Gamma: {value: 0.01+0j, u: 0.01}
