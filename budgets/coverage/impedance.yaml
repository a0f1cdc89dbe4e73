# GUM H.2, with the statistics of its five readings taken as the truth.
#   rfunc coverage impedance.yaml --dof inf
#   rfunc coverage impedance.yaml --ignore-correlation
rfunc: 1
title: Resistance and reactance from summary statistics

equations: {R: Z*cos(phi), X: Z*sin(phi), Z: V/I}

inputs:
  V: {value: 4.999, u: 0.0032, dof: 4}
  I: {value: 19.661e-3, u: 9.5e-6, dof: 4}
  phi: {value: 1.04446, u: 0.00075, dof: 4}

correlations: [[V, I, -0.36], [V, phi, 0.86], [I, phi, -0.65]]
simultaneous: [[V, I, phi]]             # the three u and r come from one sample

outputs: [R, X, Z]
