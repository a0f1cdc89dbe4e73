# In case 1a, 1 - Y is exponential with the mean 2 u^2.
title: Comparison loss in power meter calibration
source: Metrologia 45 (2008) 241-248
files:
  budget.yaml: |
    model: comparison_loss
    inputs: {Gamma_D: 0j, Gamma_S: 0j, Gamma_G: 0j}
runs:
  - label: case 1a
    set:
      inputs.Gamma_D: "{value: 0j, u: 0.005}"
      inputs.Gamma_S: "{value: 0j, u: 0}"
      inputs.Gamma_G: "{value: 0j, u: 0}"
    checks:
      - [closed form, summary, Y lpu1, u, 0, 0.00000003]
      - [closed form, summary, Y lpu2, u, 0.00005, 0.00000001]
      - [closed form, summary, Y mcm, estimate, 0.99995, 0.0000003]
      - [closed form, summary, Y mcm, u, 0.00005, 0.0000004]
      - [closed form, summary, Y mcm, low, 0.9998156, 0.000002]
      - [closed form, summary, Y mcm, high, 0.9999987, 0.000002]
      - [closed form, summary, Y mcm, s_left, 0.00004289, 0.00000051]
      - [closed form, summary, Y mcm, s_right, 0.0000257, 0.00000031]
      - [closed form, validation, Y lpu2, verdict, not validated]
  - label: case 1b
    set:
      inputs.Gamma_D: "{value: 0j, u: 0.005}"
      inputs.Gamma_S: "{value: 0j, u: 0.0015}"
      inputs.Gamma_G: "{value: 0j, u: 0.0015}"
    checks:
      - [recomputed, summary, Y lpu1, u, 0, 0.00000003]
      - [recomputed, summary, Y lpu2, u, 0.00005487, 0.00000001]
      - [recomputed, summary, Y mcm, u, 0.00005487, 0.00000044]
      - [recomputed, summary, Y mcm, low, 0.9998082, 0.0000021]
      - [recomputed, summary, Y mcm, high, 1.0000148, 0.0000021]
  - label: case 2a
    set:
      inputs.Gamma_D: "{value: 0.01+0j, u: 0.005}"
      inputs.Gamma_S: "{value: 0j, u: 0}"
      inputs.Gamma_G: "{value: 0j, u: 0}"
    checks:
      - [recomputed, summary, Y lpu1, u, 0.0001, 0.00000003]
      - [recomputed, summary, Y lpu2, u, 0.0001118, 0.00000001]
      - [recomputed, summary, Y mcm, u, 0.0001118, 0.00000089]
      - [recomputed, summary, Y mcm, low, 0.9995729, 0.0000044]
      - [recomputed, summary, Y mcm, high, 0.9999915, 0.0000044]
  - label: case 2b
    set:
      inputs.Gamma_D: "{value: 0.01+0j, u: 0.005}"
      inputs.Gamma_S: "{value: 0j, u: 0.0015}"
      inputs.Gamma_G: "{value: 0j, u: 0.0015}"
    checks:
      - [recomputed, summary, Y lpu1, u, 0.0001044, 0.00000003]
      - [recomputed, summary, Y lpu2, u, 0.00011794, 0.00000001]
      - [recomputed, summary, Y mcm, u, 0.00011794, 0.00000094]
      - [recomputed, summary, Y mcm, low, 0.9995613, 0.0000047]
      - [recomputed, summary, Y mcm, high, 1.0000016, 0.0000047]
  - label: case 3a
    set:
      inputs.Gamma_D: "{value: 0.05+0j, u: 0.005}"
      inputs.Gamma_S: "{value: 0j, u: 0}"
      inputs.Gamma_G: "{value: 0j, u: 0}"
    checks:
      - [recomputed, summary, Y lpu1, u, 0.0005, 0.00000003]
      - [recomputed, summary, Y lpu2, u, 0.00050249, 0.00000001]
      - [recomputed, summary, Y mcm, u, 0.00050249, 0.000004]
      - [recomputed, summary, Y mcm, low, 0.9963967, 0.00002]
      - [recomputed, summary, Y mcm, high, 0.9983613, 0.00002]
  - label: case 3b
    set:
      inputs.Gamma_D: "{value: 0.05+0j, u: 0.005}"
      inputs.Gamma_S: "{value: 0j, u: 0.0015}"
      inputs.Gamma_G: "{value: 0j, u: 0.0015}"
    checks:
      - [recomputed, summary, Y lpu1, u, 0.0005219, 0.00000003]
      - [recomputed, summary, Y lpu2, u, 0.00052478, 0.00000001]
      - [recomputed, summary, Y mcm, u, 0.00052478, 0.0000042]
      - [recomputed, summary, Y mcm, low, 0.9963519, 0.00002]
      - [recomputed, summary, Y mcm, high, 0.9984037, 0.00002]
  - label: case 4
    set:
      inputs.Gamma_D: "{value: 0.01+0.01j, u: 0.005}"
      inputs.Gamma_S: "{value: 0.003+0.003j, u: 0.0015}"
      inputs.Gamma_G: "{value: 0.003+0.003j, u: 0.0015}"
    checks:
      - [recomputed, summary, Y lpu1, u, 0.0001517, 0.00000003]
      - [recomputed, summary, Y lpu2, u, 0.0001613, 0.00000001]
      - [recomputed, summary, Y mcm, u, 0.0001613, 0.0000013]
      - [recomputed, summary, Y mcm, low, 0.9993909, 0.0000064]
      - [recomputed, summary, Y mcm, high, 1.0000068, 0.0000064]
  - label: case 5
    set:
      inputs.Gamma_D: "{value: 0.006+0.006j, u: 0.006}"
      inputs.Gamma_S: "{value: 0.002+0.002j, u: 0.002}"
      inputs.Gamma_G: "{value: 0.001+0.001j, u: 0.001}"
    checks:
      - [recomputed, summary, Y lpu1, u, 0.0001046, 0.00000003]
      - [recomputed, summary, Y lpu2, u, 0.0001285, 0.00000001]
      - [recomputed, summary, Y mcm, estimate, 0.999872, 0.00000077]
      - [recomputed, summary, Y mcm, u, 0.0001285, 0.000001]
      - [recomputed, summary, Y mcm, low, 0.9995424, 0.0000051]
      - [recomputed, summary, Y mcm, high, 1.0000224, 0.0000051]
      - [recomputed, summary, Y mcm, s_left, 0.00010671, 0.0000013]
      - [recomputed, summary, Y mcm, s_right, 0.00007159, 0.00000086]
