title: A certificate's rounding, CMC and decision
source: decimal arithmetic, by the rules of ILAC-P14 and ILAC-G8
files:
  budget.yaml: |
    equations: {plain: a, coarse: a/7, round: b, floored: b, inside: c, near: c - 0.5, outside: c - 1.5}
    inputs:
      a: {value: 93.9024, u: 0.503}
      b: {value: 98.7654, u: 0.28}
      c: {value: 96, u: 0.4}
    outputs:
      plain: {}
      coarse: {decimals: 1}
      round: {}
      floored: {cmc: 0.614}
      inside: &judged {cmc: 1, limits: [95, 102], guard: 1, decision: non-binary}
      near: *judged
      outside: *judged
    settings: {k: 2, trials: 1e5}
runs:
  - label: nearest
    command: certificate
    checks:
      - [closed form, certificate, plain, estimate, 93.9, 0]
      - [closed form, certificate, plain, U, 1.0, 0]        # 1.006
      - [closed form, certificate, coarse, U, 0.2, 0]       # 0.144 would lose more than 5 %
      - [closed form, certificate, floored, U, 0.62, 0]     # 0.61 would be below the CMC
      - [closed form, certificate, floored, basis, cmc]
      - [closed form, certificate, inside, verdict, pass]   # exactly U inside the limit
      - [closed form, certificate, near, verdict, conditional pass]
      - [closed form, certificate, outside, verdict, conditional fail]
      - [closed form, certificate, plain, status, final]
  - label: up
    command: certificate
    set: {certificate.rounding: up}
    checks:
      - [closed form, certificate, plain, U, 1.1, 0]
      - [closed form, certificate, round, U, 0.56, 0]       # in binary, 2*0.28 is a little more
      - [closed form, certificate, round, estimate, 98.77, 0]
