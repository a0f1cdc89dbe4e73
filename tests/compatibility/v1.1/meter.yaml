functions:
  shown(x): gain*x + noise
inputs:
  gain: {value: 1, u: {bands: {2 GHz: 0.002, 18 GHz: 0.003}}, across_frequency: same}
  noise: {u: 0.0002, across_uses: independent, components: {offset: {u: 0.0001, across_uses: same}}}
