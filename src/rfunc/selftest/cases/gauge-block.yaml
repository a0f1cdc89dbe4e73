title: End gauge, with degrees of freedom
source: JCGM 100:2008, H.1
files:
  budget.yaml: |
    equations:
      l: l_s + d_bar - d_0 - d_1 - d_2 - l_s*(d_alpha*(theta_bar + Delta) + alpha_s*d_theta)
    inputs:
      l_s: {value: 50000623, u: 25, dof: 18}
      d_bar: 215
      d_0: {u: 5.8, dof: 24}
      d_1: {u: 3.9, dof: 5}
      d_2: {u: 6.7, dof: 8}
      theta_bar: {value: -0.1, u: 0.2}
      Delta: {dist: arcsine, half_width: 0.5}
      alpha_s: {value: 11.5e-6, dist: uniform, half_width: 2e-6}
      d_alpha: {dist: uniform, half_width: 1e-6, dof: 50}
      d_theta: {dist: uniform, half_width: 0.05, dof: 2}
    outputs: [l]
runs:
  - options: {methods: "lpu1,lpu2"}
    checks:
      - [recomputed, summary, l lpu1, estimate, 50000838, 0.001]
      - [recomputed, summary, l lpu1, u, 31.66, 0.01]
      - [recomputed, summary, l lpu1, dof, 16.75, 0.05]
      - [recomputed, summary, l lpu2, u, 33.81, 0.01]
  - label: simulated
    command: coverage
    options: {methods: "lpu1,lpu2"}
    checks:
      - [recomputed, coverage, l lpu1, coverage, 0.944, 0.004]
      - [recomputed, coverage, l lpu1, mean_u, 31.8, 0.15]
      - [recomputed, coverage, l lpu2, coverage, 0.956, 0.004]
      - [recomputed, coverage, l lpu2, mean_u, 34.0, 0.15]
