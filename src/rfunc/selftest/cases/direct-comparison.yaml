# The numbers in the files are made up. The splitter is not reciprocal, so that a transposed matrix would show.
title: Direct comparison from Touchstone files and a table with decimal commas
source: the same budget in GTC, the GUM Tree Calculator
files:
  budget.yaml: |
    model: [direct_comparison, splitter]
    files: {split: splitter.s3p, dut: dut_*.s1p, runs: readings.csv}
    inputs:
      eta_S: {value: 0.965, U: 0.002, k: 2}
      Gamma_S: {value: "polar(0.04, -170)", u: 0.003}
      Gamma_D: {readings: dut.S11, components: {vna: {u: {bands: {8 GHz: 0.003, 18 GHz: 0.005}}}}}
      S22: {value: split.S22, u: 0.004}
      S32: {value: split.S32, u: 0.001}
      S21: {value: split.S21, u: 0.3%}
      S31: {value: split.S31, u: 0.3%}
      P_S: {readings: dbm_to_w(runs.P_S)}
      P_MS: {readings: dbm_to_w(runs.P_MS)}
      P_D: {readings: dbm_to_w(runs.P_D)}
      P_MD: {readings: dbm_to_w(runs.P_MD)}
    simultaneous: [[P_S, P_MS], [P_D, P_MD]]
  splitter.s3p: |
    # MHz S DB R 50
    18000 -28.0  40   -6.3 -20   -6.4 -26
           -6.2 -21  -13.5  48  -12.9  31
           -6.5 -28  -12.4  36  -13.1  44
  dut_1.s1p: |
    # GHz S MA R 50
    18 0.078 150
  dut_2.s1p: |
    # GHz S MA R 50
    18 0.076 152
  dut_3.s1p: |
    # GHz S MA R 50
    18 0.079 153
  readings.csv: |
    Frequency (GHz);P_S;P_MS;P_D;P_MD
    18;-0,527;-0,606;-0,697;-0,688
    18;-0,512;-0,598;-0,711;-0,693
    18;-0,540;-0,611;-0,684;-0,679
    18;-0,521;-0,604;-0,705;-0,699
runs:
  - options: {methods: lpu1}
    checks:
      - [recomputed, summary, K_D lpu1, estimate, 0.940643190, 0.000000001]
      - [recomputed, summary, K_D lpu1, u, 0.001486032, 0.000000001]
      - [recomputed, summary, K_D lpu1, dof, 35.4406, 0.0001]
      - [recomputed, summary, eta_D lpu1, estimate, 0.946348945, 0.000000001]
      - [recomputed, summary, eta_D lpu1, u, 0.001483800, 0.000000001]
      - [recomputed, correlations, K_D eta_D lpu1, r, 0.873072, 0.000001]
