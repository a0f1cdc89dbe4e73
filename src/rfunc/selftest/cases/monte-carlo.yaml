title: Type A conventions, shortest intervals, adaptive trials and validation
source: the t, exponential and normal distributions; JCGM 101:2008 and JCGM 102:2011
files:
  budget.yaml: |
    equations: {mean: re(z), square: abs2(w), sum: a + b}
    inputs:
      z: {readings: [1+1j, 2-1j, 3+2j, 4-2j, 5+0j, 3+0j]}
      w: {value: 0j, u: 0.005}
      a: {u: 3}
      b: {u: 4}
    settings: {methods: [mcm]}
runs:
  # The real parts have s^2/n = 1/3.
  - label: t
    set: {outputs: "[mean]"}
    checks:
      - [closed form, summary, mean mcm, U, 1.4841, 0.009]            # t(5) sqrt(1/3)
  - label: jcgm102
    set: {outputs: "[mean]"}
    options: {type_a: jcgm102}
    checks:
      - [closed form, summary, mean mcm, U, 1.7922, 0.012]            # t(4) sqrt(5/4 * 1/3)
  - label: normal
    set: {outputs: "[mean]"}
    options: {type_a: normal}
    checks:
      - [closed form, summary, mean mcm, U, 1.1316, 0.005]
  - label: shortest
    set: {outputs: "[square]"}
    options: {interval: shortest}
    checks:
      - [closed form, summary, square mcm, low, 0, 0.0000001]
      - [closed form, summary, square mcm, high, 0.0001498, 0.0000013]    # -2 u^2 ln 0.05
  - label: adaptive
    set: {outputs: "[sum]"}
    options: {trials: adaptive}
    checks:
      - [closed form, summary, sum mcm, u, 5, 0.1]
      - [closed form, summary, sum mcm, high, 9.8, 0.1]
  - set: {outputs: "[sum]"}
    options: {methods: "lpu1,mcm", digits: 1}
    checks:
      - [closed form, validation, sum lpu1, verdict, validated]
