title: Coverage of a sum of two small samples
source: a published coverage study
files:
  budget.yaml: |
    equations: {Y: X1 + X2}
    inputs:
      X1: {u: 2, dof: 3}
      X2: {u: 1, dof: 1}
    outputs: [Y]
runs:
  - label: dof 3 and 1
    command: coverage
    set: {inputs.X2.dof: 1}
    checks:
      - [recomputed, coverage, Y lpu1, coverage, 0.964, 0.004]
  - label: dof 3 and 5
    command: coverage
    set: {inputs.X2.dof: 5}
    checks:
      - [recomputed, coverage, Y lpu1, coverage, 0.947, 0.004]
  - label: dof 3 and inf
    command: coverage
    set: {inputs.X2.dof: inf}
    checks:
      - [recomputed, coverage, Y lpu1, coverage, 0.936, 0.004]
