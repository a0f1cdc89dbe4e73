title: Second and third order, and shapes that are not normal
source: JCGM 100:2008, note to 5.1.2; the moments of the distributions
files:
  budget.yaml: |
    equations:
      growth: exp(x)
      mismatch: abs2(1 - a*b)
      power: abs2(c) + d
    inputs:
      x: {u: 0.3}
      a: {dist: disk, radius: 0.1}
      b: {dist: ring, radius: 0.1}
      c: {dist: ring, radius: 0.5}
      d: {u: 0.01}
runs:
  - options: {methods: "lpu1,lpu2,lpu3,mcm"}
    checks:
      - [closed form, summary, growth lpu1, u, 0.3, 0.000001]
      - [closed form, summary, growth lpu2, u, 0.306676, 0.000001]    # u^2 + u^4/2
      - [closed form, summary, growth lpu3, u, 0.319609, 0.000001]    # u^2 + 3 u^4/2
      - [closed form, summary, growth mcm, u, 0.32100, 0.0012]        # exp(u^2) (exp(u^2) - 1)
      - [closed form, summary, mismatch lpu1, u, 0, 0.00000001]
      - [closed form, summary, mismatch lpu2, u, 0.01, 0.00000001]    # the product of the radii
      - [closed form, summary, mismatch mcm, u, 0.01, 0.00005]
      - [closed form, summary, power lpu2, u, 0.01, 0.00000001]       # a ring's magnitude is exact
      - [closed form, summary, power mcm, estimate, 0.25, 0.0001]
