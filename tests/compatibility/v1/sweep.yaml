rfunc: 1
title: Files, bands, components and a shipped model
model: direct_comparison
files:
  cert: {path: certificate.txt, after: TABLE 1, frequency: 1, unit: GHz, interpolate: linear}
  dut: dut_*.s1p
  runs: readings.csv
  source: source.csv
frequencies: {file: runs}
inputs:
  η_S: {value: cert.Efficiency/100, U: "cert[3]/100", k: 2, across_frequency: same, description: efficiency}
  Γ_S: {value: 'polar(cert.mag, cert["deg"])', u: {mag: 0.002, deg: 5}}
  Γ_D:
    readings: dut.S11
    components:
      vna: {u: {bands: {1 GHz: 0.003, 18 GHz: 0.003 + 0.0001*freq/GHz}}}
  Γ_G: {from: source.S11}
  P_S: {readings: runs.P_S, unit: mW}
  P_MS: {readings: runs.P_MS}
  P_D: {readings: runs.P_D}
  P_MD: {readings: runs.P_MD}
simultaneous: [[P_S, P_MS], [P_D, P_MD]]
settings: {methods: [lpu1, lpu2, mcm], trials: 2e4, seed: 1, digits: 1}
