title: Coverage of the intervals of GUM H.2
source: B. D. Hall, Meas. Sci. Technol. 22 (2011) 025105
files:
  budget.yaml: |
    inputs:
      V: {value: 4.999, u: 0.0032, dof: 4}
      I: {value: 19.661e-3, u: 9.5e-6, dof: 4}
      phi: {value: 1.04446, u: 0.00075, dof: 4}
    correlations: [[V, I, -0.36], [V, phi, 0.86], [I, phi, -0.65]]
    equations: {R: V/I*cos(phi), X: V/I*sin(phi), Z: V/I}
    simultaneous: [[V, I, phi]]
    outputs: [R, X, Z]
runs:
  - command: coverage
    checks:
      - [recomputed, coverage, R lpu1, coverage, 0.950, 0.006]
      - [recomputed, coverage, X lpu1, coverage, 0.950, 0.006]
      - [recomputed, coverage, Z lpu1, coverage, 0.950, 0.006]
  - label: dof inf
    command: coverage
    options: {dof: inf}
    checks:
      - [recomputed, coverage, R lpu1, coverage, 0.879, 0.006]
      - [recomputed, coverage, X lpu1, coverage, 0.879, 0.006]
      - [recomputed, coverage, Z lpu1, coverage, 0.878, 0.006]
  # The paper ascribes these to Welch-Satterthwaite, but they come from 4 degrees of freedom.
  - label: r = 0, dof 4
    command: coverage
    options: {dof: 4, ignore_correlation: true}
    checks:
      - [printed, coverage, R lpu1, coverage, 1.00, 0.006]
      - [printed, coverage, X lpu1, coverage, 0.895, 0.006]
      - [printed, coverage, Z lpu1, coverage, 0.952, 0.006]
  - label: r = 0
    command: coverage
    options: {ignore_correlation: true}
    checks:
      - [recomputed, coverage, R lpu1, coverage, 0.999, 0.006]
      - [recomputed, coverage, X lpu1, coverage, 0.828, 0.006]
      - [recomputed, coverage, Z lpu1, coverage, 0.922, 0.006]
