title: Radiated emission in dB, with mismatch
source: CISPR 16-4-2, in a published application of JCGM 101
files:
  budget.yaml: |
    equations:
      E: V_r + L_c + AF + dV_sw + dV_pa + dV_pr + dV_nf +
        mismatch_db(G_ant, G_rx) + dAF_f + dAF_h + dA_bal + dSA + dd + dh
    inputs:
      V_r: {u: 0.1}
      L_c: {U: 0.1, k: 2}
      AF: {U: 2.0, k: 2}
      dV_sw: {U: 1.0, k: 2}
      dV_pa: {dist: uniform, half_width: 1.5}
      dV_pr: {dist: uniform, half_width: 1.5}
      dV_nf: {U: 0.5, k: 2}
      G_ant: {dist: ring, vswr: 2}
      G_rx: {dist: ring, vswr: 2}
      dAF_f: {dist: uniform, half_width: 0.3}
      dAF_h: {dist: uniform, half_width: 0.5}
      dA_bal: {dist: uniform, half_width: 0.3}
      dSA: {dist: triangular, half_width: 4.0}
      dd: {dist: uniform, half_width: 0.3}
      dh: {U: 0.1, k: 2}
    outputs: [E]
    settings: {k: 2}
runs:
  - label: VSWR 2
    options: {methods: "lpu2,mcm"}
    checks:
      - [recomputed, summary, E lpu2, U, 4.952, 0.005]
      - [recomputed, summary, E mcm, low, -4.911, 0.045]
      - [recomputed, summary, E mcm, high, 4.917, 0.045]
  - label: VSWR 30
    set: {inputs.G_ant.vswr: 30}
    options: {methods: "lpu2,mcm"}
    checks:
      - [recomputed, summary, E lpu2, U, 6.110, 0.005]
      - [recomputed, summary, E mcm, low, -6.175, 0.045]
      - [recomputed, summary, E mcm, high, 5.885, 0.045]
