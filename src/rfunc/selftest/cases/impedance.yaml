title: Resistance and reactance from simultaneous readings
source: JCGM 100:2008, H.2
files:
  budget.yaml: |
    inputs:
      V: {readings: [5.007, 4.994, 5.005, 4.990, 4.999]}
      I: {readings: [19.663e-3, 19.639e-3, 19.640e-3, 19.685e-3, 19.678e-3]}
      phi: {readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433]}
    equations: {R: V/I*cos(phi), X: V/I*sin(phi), Z: V/I}
    simultaneous: [[V, I, phi]]
    outputs: [R, X, Z]
runs:
  - options: {methods: "lpu1,mcm"}
    checks:
      - [recomputed, summary, R lpu1, estimate, 127.732, 0.001]
      - [recomputed, summary, R lpu1, u, 0.071, 0.001]
      - [recomputed, summary, X lpu1, estimate, 219.847, 0.001]
      - [recomputed, summary, X lpu1, u, 0.296, 0.001]
      - [recomputed, summary, Z lpu1, estimate, 254.260, 0.001]
      - [recomputed, summary, Z lpu1, u, 0.236, 0.001]
      - [recomputed, summary, Z lpu1, dof, 4, 0.000001]
      - [recomputed, summary, Z mcm, U, 0.656, 0.01]
      - [recomputed, correlations, R X lpu1, r, -0.588, 0.002]
      - [recomputed, correlations, R Z lpu1, r, -0.485, 0.002]
      - [recomputed, correlations, X Z lpu1, r, 0.993, 0.002]
