title: A chain of budgets, a reference frequency and conformity
source: root sums of squares; the normal distribution (JCGM 106)
files:
  budget.yaml: |
    files: {first: first.yaml}
    frequencies: [50 MHz, 1 GHz]
    equations:
      ratio: a/b
      relative: K/at(K, 50*MHz)
      tested: x
      guarded: x
    inputs:
      a: {from: first.K1}
      b: {from: first.K2}
      K: {value: 1, u: 0.01, components: {gain: {u: 0.02, across_frequency: same}}}
      x: {value: 0.99, u: 0.01}
    outputs:
      ratio: {}
      relative: {}
      tested: {limits: [null, 1]}
      guarded: {limits: [0.9, 1], guard: 1}
  first.yaml: |
    equations: {K1: K0*r1, K2: K0*r2}
    inputs:
      K0: {value: 1, u: 0.01}
      r1: {value: 1, u: 0.003}
      r2: {value: 1, u: 0.004}
runs:
  - options: {methods: "lpu1,mcm", frequency: 1GHz}
    checks:
      - [closed form, summary, ratio lpu1, u, 0.005, 0.00000001]          # K0 cancels
      - [closed form, summary, ratio mcm, u, 0.005, 0.000025]
      - [closed form, summary, relative lpu1, u, 0.01414214, 0.00000001]  # the gain cancels
      - [closed form, summary, relative mcm, u, 0.01414, 0.0001]
      - [closed form, conformity, tested lpu1, p_conform, 0.84134, 0.00001]   # one u inside the limit
      - [closed form, conformity, tested mcm, p_conform, 0.84134, 0.002]
      - [closed form, conformity, tested lpu1, verdict, pass]
      - [closed form, conformity, guarded lpu1, verdict, fail]
