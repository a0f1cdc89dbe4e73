# JCGM 100:2008 (GUM), example H.2: three results from five sets of simultaneous readings.
#   rfunc evaluate gum-h2-impedance.yaml --format csv --table correlations
rfunc: 1
title: Resistance and reactance, GUM H.2

equations:
  Z: V/I
  R: Z*cos(phi)
  X: Z*sin(phi)

inputs:
  V: {readings: [5.007, 4.994, 5.005, 4.990, 4.999], unit: V}
  I: {readings: [19.663e-3, 19.639e-3, 19.640e-3, 19.685e-3, 19.678e-3], unit: A}
  phi: {readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433], unit: rad}

# The group keeps the readings' correlation, and gives each result 4 degrees of freedom.
simultaneous: [[V, I, phi]]

outputs:
  R: {unit: ohm, description: resistance}
  X: {unit: ohm, description: reactance}
  Z: {unit: ohm, description: magnitude of the impedance}
