rfunc: 1
title: The keys that 1.1.0 added
model: feed_through
files:
  meter: meter.yaml
  vna: vna.yaml
  dut: {path: dut.s1p, interpolate: polar}
  s: {path: log.csv, where: {Device: STD}, group_by: Connection, empty: skip}
  d: {path: log.csv, where: {Device: [DUT]}, exclude: {Connection: 2}, group_by: Connection, repeats: 4}
functions:
  percent(x): 100*x
inputs:
  K_2: {readings: s.P/s.M, components: {span: {dist: uniform, half_width: (max(s.P) - min(s.P))/2}}}
  Gamma_G: {value: 0.03-0.02j, u: 0.004}
  Gamma_D: {value: dut.S11, through: vna.reflection}
  P_D: {readings: d.P, through: meter.shown}
  P_M: {readings: d.M}
  drift: {u: 0.001}
  count: {readings: [1, 1, 1]}
simultaneous: [[P_D, P_M]]
equations:
  K: percent(K_D)*count
truth: {K: K*(1 + drift)}
accept: {equal_readings: {count: it is a count}}
outputs:
  K: {unit: "%", cmc: {bands: {1 GHz: 0.8, 3 GHz: 0.4}}, limits: [94, 102], guard: 1, decision: non-binary, decimals: 2}
  Gamma_D:
settings: {trials: 1e5}
certificate:
  method: lpu2
  rounding: up
  number: EXAMPLE-1
  item: Simulated sensor
  serial: 1
  date: 2026-03-30
  signatory: Head of the laboratory
  procedure: Feed-through
  traceability: To the SI
  remarks: Simulated.
  laboratory: {name: Example laboratory, city: Example city, country: DE}
  customer: {name: Example customer, city: Example town, country: DE}
  conditions: {temperature: 23 °C}
