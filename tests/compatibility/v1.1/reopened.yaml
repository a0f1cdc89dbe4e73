title: What 1.1.0 saved, as inputs
files: {result: bench.evaluate.json, issued: bench.certificate.json, digital: bench.xml, gamma: bench.sdatcv}
inputs:
  K: {from: result.K}
  K_issued: {from: issued.K}
  K_digital: {from: digital.K}
  Gamma_D: {from: gamma.Gamma_D}
outputs: [K, K_issued, K_digital, Gamma_D]
settings: {methods: [lpu1]}
