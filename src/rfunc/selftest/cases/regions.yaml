title: Coverage regions of a complex result
source: the chi-squared and F distributions; Willink and Hall (2002)
files:
  budget.yaml: |
    equations: {y: z, sum: a + b}
    inputs:
      z: {value: 0.5+0j, u: [0.02, 0.01]}
      a: {value: 0j, u: 1, dof: 4}
      b: {value: 0j, u: 2, dof: 9}
runs:
  - options: {methods: "lpu1,mcm"}
    checks:
      - [closed form, regions, y lpu1 ellipse, k, 2.4477, 0.0001]     # k^2 = -2 ln 0.05
      - [closed form, regions, y lpu1 ellipse, a, 0.048955, 0.000001]
      - [closed form, regions, y lpu1 ellipse, b, 0.024477, 0.000001]
      - [closed form, regions, y mcm ellipse, k, 2.4477, 0.007]
      - [closed form, regions, y lpu1 rectangle, k, 2.2414, 0.0001]   # the normal 98.75 % point
      - [closed form, regions, sum lpu1 ellipse, dof, 12.3288, 0.0001]    # 5^2/(1/4 + 4^2/9)
      - [closed form, regions, sum lpu1 ellipse, k, 2.9314, 0.0001]   # 2 dof/(dof - 1) F(2, dof - 1)
