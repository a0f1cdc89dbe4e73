title: Power sensor with unknown mismatch phases
source: EA-4/02, S6
files:
  budget.yaml: |
    equations:
      K_X: (K_S + dK_D) * M_Sr*M_Xc/(M_Sc*M_Xr) * p_Cr * p_Cc * p
    inputs:
      K_S: {value: 0.957, U: 0.011, k: 2}
      dK_D: {value: -0.001, dist: rectangular, half_width: 0.002}
      M_Sr: {value: 1, dist: u-shaped, half_width: 2*0.02*0.02}
      M_Xr: {value: 1, dist: u-shaped, half_width: 2*0.02*0.02}
      M_Sc: {value: 1, dist: u-shaped, half_width: 2*0.07*0.10}
      M_Xc: {value: 1, dist: u-shaped, half_width: 2*0.07*0.12}
      p_Cr: {value: 1, u: 0.00142}
      p_Cc: {value: 1, u: 0.000142}
      p: {readings: [0.9772, 0.9671, 0.9836]}
    outputs: [K_X]
    settings: {k: 2}
runs:
  - options: {methods: lpu1}
    checks:
      - [recomputed, summary, K_X lpu1, estimate, 0.933024, 0.000001]
      - [recomputed, summary, K_X lpu1, u, 0.016176, 0.000001]
      - [recomputed, summary, K_X lpu1, dof, 308, 1]
      - [recomputed, summary, K_X lpu1, U, 0.032352, 0.000002]
