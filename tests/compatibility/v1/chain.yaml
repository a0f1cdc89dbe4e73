title: A chain, a reference frequency and limits
files: {earlier: sweep.yaml}
frequencies: common
equations:
  K_rel: 100*K/at(K, 50*MHz)
inputs:
  K: {from: earlier.K_D, components: {drift: {dist: rectangular, half_width: 0.1%}}}
outputs:
  K_rel: {unit: "%", description: relative to 50 MHz, limits: [96.4, null], guard: 1}
settings: {methods: [lpu1, mcm], k: 2, trials: 2e4, type_a: jcgm102}
