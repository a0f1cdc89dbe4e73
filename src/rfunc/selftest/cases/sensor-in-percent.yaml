title: Calibration factor of a power sensor, in percent
source: UKAS M3003, K.2
files:
  budget.yaml: |
    equations:
      K_X: K_R + b1 + b2 + b3 + b4 + m1 + m2 + m3 + m4
    inputs:
      K_R: {readings: [93.45, 92.20, 93.95, 93.02]}
      b1: {U: 1.1, k: 2}
      b2: {U: 0.1, k: 2}
      b3: {dist: rectangular, half_width: 0.2}
      b4: {dist: rectangular, half_width: 0.2}
      m1: {dist: u-shaped, half_width: 0.08}
      m2: {dist: u-shaped, half_width: 0.08}
      m3: {dist: u-shaped, half_width: 1.40}
      m4: {dist: u-shaped, half_width: 1.68}
    outputs: {K_X: {unit: "%"}}
    settings: {k: 2}
runs:
  - options: {methods: lpu1}
    checks:
      - [printed, summary, K_X lpu1, u, 1.69, 0.005]
      - [printed, summary, K_X lpu1, U, 3.39, 0.005]
      - [recomputed, summary, K_X lpu1, estimate, 93.155, 0.000001]
      - [recomputed, summary, K_X lpu1, u, 1.693136, 0.000001]
  - label: certificate
    command: certificate
    options: {trials: 1e5}
    checks:
      - [recomputed, certificate, K_X, estimate, 93.2, 0]
      - [recomputed, certificate, K_X, U, 3.4, 0]
